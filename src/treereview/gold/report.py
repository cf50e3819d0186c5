"""The verdicts as one web page, which runs no script and fetches nothing."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import groupby, islice

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Extra, Judgement, Verdict, digest
from treereview.errors import TreereviewError
from treereview.gold import study as wording
from treereview.gold.judged_rules import JudgedRule, judged_rules
from treereview.gold.study import Study
from treereview.render.plots import plot_svg
from treereview.render.svg import escaped
from treereview.render.tree_svg import tree_svg
from treereview.render.verdicts import MEANINGS
from treereview.repairs.edit import Edit, describe, target
from treereview.treebank.sentence import Node, Sentence
from treereview.wording import counted, listed


class RuleCards:
    def __init__(self, ledger: Ledger, trees: int) -> None:
        self._table, self._trees = ledger.table, trees
        self._annotator = ledger.store.header.annotator

    def card(self, judged: JudgedRule) -> str:
        """Its anchor follows from the rule alone, so a link to it outlasts a new report."""
        rule, standing, verdict = judged.rule, judged.standing, judged.verdict_as_given
        anchor = "rule-" + digest([rule.mother, *rule.daughters])
        name = f"{escaped(rule.mother)} → {escaped(' '.join(rule.daughters))}"
        facts = [counted(judged.count, "occurrence") if judged.count else "no longer occurs"]
        if judged.verdict and judged.tokens.total() < judged.count:
            facts.append(f"{judged.tokens.total():,} judged")
        parts = [
            f'<article id="{anchor}" class="{verdict or "open"}">',
            f'<header><h3><a href="#{anchor}">{name}</a></h3>',
            f'<span class="faint">{", ".join(facts)}</span>{_badge(verdict)}</header>',
            *(self._said(standing.judgement) if standing.judgement else ()),
            *self._occurrences(judged),
            *(part for lost in judged.lost for part in self._lost(lost)),
            "</article>",
        ]
        return "\n".join(parts)

    def _occurrences(self, judged: JudgedRule) -> Iterator[str]:
        """Each that has an entry of its own, and the first few that the rule's entry is about."""
        standing = judged.standing
        nodes = sorted(standing.own)
        if standing.judgement and judged.count:
            all_nodes = map(int, self._table.occurrences(judged.number))
            covered = (n for n in all_nodes if n not in standing.own and n not in standing.new)
            nodes += islice(covered, self._trees)
        for node in nodes:
            yield from self._occurrence(judged, node)
        if nodes and (more := judged.count - len(nodes)):
            yield f'<p class="faint more">and {counted(more, "more occurrence")}</p>'

    def _occurrence(self, judged: JudgedRule, node: int) -> Iterator[str]:
        sentence, mother = self._table.treebank.node(node)
        own = judged.standing.own.get(node)
        yield '<div class="occurrence">'
        yield _place(sentence.file, sentence.line, sentence.name, own.verdict if own else None)
        yield f'<p class="sentence" dir="auto">{self._marked(sentence, mother, node)}</p>'
        if own:
            yield from self._said(own)
            if own.repair:
                yield f'<p class="repair">{_repair(own.repair, sentence, mother)}</p>'
        yield f'<div class="tree">{tree_svg(sentence, mother, str(judged.rule))}</div></div>'

    def _marked(self, sentence: Sentence, mother: Node, node: int) -> str:
        is_overt, under = self._table.is_overt[node - mother.index :], set(mother.walk())
        leaves = [leaf for leaf in sentence.leaves if is_overt[leaf.index]]
        pieces = []
        for is_marked, run in groupby(leaves, under.__contains__):
            text = escaped(" ".join(leaf.word or "" for leaf in run))
            pieces.append(f"<mark>{text}</mark>" if is_marked else text)
        return " ".join(pieces)

    def _lost(self, single: Judgement) -> Iterator[str]:
        if place := single.place:
            yield '<div class="occurrence">'
            yield _place(place.file, place.line, place.id, single.verdict, "no longer there")
            yield f'<p class="sentence" dir="auto">{escaped(place.words)}</p>'
            yield from self._said(single)
            yield "</div>"

    def _said(self, judgement: Judgement) -> Iterator[str]:
        if judgement.note:
            author = escaped(judgement.annotator or self._annotator)
            yield f"<blockquote>{_note(judgement.note)} <cite>{author}</cite></blockquote>"
        if judgement.votes:
            yield '<ul class="votes">'
            for vote in judgement.votes:
                voter = f"<bdi>{escaped(vote.annotator)}</bdi>"
                yield f"<li>{voter}{_badge(vote.verdict)}{_note(vote.note)}</li>"
            yield "</ul>"


def _badge(verdict: Verdict | None) -> str:
    return f'<span class="badge {verdict}">{verdict}</span>' if verdict else ""


def _note(text: str) -> str:
    lines = "<br>".join(map(escaped, re.split(r"\r\n?|\n", text.expandtabs())))
    return f'<span class="note" dir="auto">{lines}</span>' if text else ""


def _place(file: str, line: int, name: str, verdict: Verdict | None, remark: str = "") -> str:
    where = " · ".join(filter(None, (f"{file}:{line}", name, remark)))
    return f'<p class="place">{escaped(where)}{_badge(verdict)}</p>'


def _repair(stored: Extra, sentence: Sentence, mother: Node) -> str:
    try:
        edit = Edit.from_json(dict(stored))
        text = escaped(describe(edit, target(edit, sentence, mother)))
    except TreereviewError as error:
        text = escaped(str(error))
    return "<b>Repair:</b> " + re.sub("`([^`]+)`", r"<code>\1</code>", text)


_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_TITLES = dict(zip(Verdict, ("Errors", "Ungrammatical", "Unclear", "Correct"), strict=True))
_INDEXED_FROM = 12
"""A section with so many rules starts with links to its mothers."""


@dataclass(frozen=True)
class _Section:
    name: str
    title: str
    meaning: str
    rules: list[JudgedRule]


def page(
    ledger: Ledger,
    study: Study,
    wanted: Collection[Verdict] = (),
    trees: int = 2,
    cautions: Sequence[str] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> str:
    """The figures are of all the verdicts. If some are `wanted`, only their rules are listed."""
    sections = [section for section in _sections(judged_rules(ledger), wanted) if section.rules]
    title = escaped(f"Verdicts on {ledger.table.treebank.inputs.root.name}")
    style = files(__package__).joinpath("report.css").read_text("utf-8")
    cards, total, done = RuleCards(ledger, trees), sum(len(s.rules) for s in sections), 0

    def card(judged: JudgedRule) -> str:
        nonlocal done
        progress((done := done + 1) / total)
        return cards.card(judged)

    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,">\n<title>{title}</title>',
        f"<style>\n{style}</style>\n</head>\n<body>",
        *_navigation(sections, study),
        f'<main>\n<header id="summary"><h1>{title}</h1>',
        *_paragraphs([_provenance(ledger)], "faint"),
        *_paragraphs(cautions, "caution"),
        "</header>",
        *_summary(study, {section.name for section in sections}),
        *_scores(study),
        *(part for section in sections for part in _listing(section, card)),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(parts)


def _sections(rules: list[JudgedRule], wanted: Collection[Verdict]) -> Iterator[_Section]:
    """Each rule is in one. It is wanted if it, or one of its occurrences, has a wanted verdict."""
    if wanted:
        rules = [r for r in rules if any(r.verdict_as_given is v or r.tokens[v] for v in wanted)]
    present = [judged for judged in rules if judged.count]
    for verdict, title in _TITLES.items():
        given = [judged for judged in present if judged.verdict_as_given is verdict]
        yield _Section(verdict, title, MEANINGS[verdict], given)
    meaning = "These have votes or notes, and no verdict yet."
    yield _Section("open", "Open", meaning, [judged for judged in present if not judged.verdict])
    meaning = "These rules no longer occur in the treebank."
    yield _Section("gone", "Gone", meaning, [judged for judged in rules if not judged.count])


def _navigation(sections: list[_Section], study: Study) -> Iterator[str]:
    yield '<nav class="top"><a href="#summary">Summary</a>'
    if study.scores:
        yield '<a href="#scores">Scores</a>'
    for section in sections:
        yield f'<a href="#{section.name}">{section.title} <b>{len(section.rules):,}</b></a>'
    yield "</nav>"


def _provenance(ledger: Ledger) -> str:
    table, header = ledger.table, ledger.store.header
    size = f"{counted(len(table.treebank), 'tree')} and {counted(len(table.grammar), 'rule')}"
    judges = listed(header.merged_from or [header.annotator], most=20)
    blind = ", blind to the scores" * bool(header.sample and header.sample.blind)
    return (
        f"{size}. Judged by {judges}{blind}. From {ledger.store.path.name}, by treereview with "
        f"--labels {table.labels} --empties {table.empties}."
    )


def _summary(study: Study, listed_sections: set[str]) -> Iterator[str]:
    judged, given = study.tally.judged, study.tally.verdicts
    yield '<section><div class="tiles">'
    for verdict, title in _TITLES.items():
        rules = given[verdict]
        link = f' href="#{verdict}"' * (verdict in listed_sections)
        share = f"{rules / judged:.0%} of the judged rules<br>" if judged else ""
        yield (
            f'<a class="tile {verdict}"{link}><b>{rules:,}</b> {title}'
            f"<small>{share}{counted(study.tokens[verdict], 'occurrence')}</small></a>"
        )
    yield '</div><div class="bar">'
    yield from (f'<i class="{v}" style="flex:{given[v]}"></i>' for v in Verdict)
    yield "</div>"
    yield from _paragraphs(wording.verdicts_remarks(study), "faint")
    result, *remarks = wording.estimate_sentences(study.estimate)
    yield from _paragraphs([result], "estimate" if remarks else "faint")
    yield from _paragraphs(remarks)
    yield from map(_table, wording.strata_tables(study.estimate))
    yield "</section>"


def _scores(study: Study) -> Iterator[str]:
    if not study.scores:
        return
    yield '<section id="scores"><h2>Do the scores find the errors?</h2>'
    yield (
        "<p>A rule is a phrase’s category with those of its daughters. A score is meant to be low "
        "for a suspect rule, so the sooner its curve rises, the better it is.</p>"
    )
    yield from (f"<figure>{plot_svg(plot)}</figure>" for plot in wording.plots(study))
    yield from map(_table, wording.score_tables(study))
    yield from _paragraphs(wording.score_remarks(study), "faint")
    yield "</section>"


def _listing(section: _Section, card: Callable[[JudgedRule], str]) -> Iterator[str]:
    by_mother = [(m, list(rules)) for m, rules in groupby(section.rules, lambda r: r.rule.mother)]
    yield f'<section id="{section.name}" class="listing">'
    yield f"<h2>{section.title} <small>{counted(len(section.rules), 'rule')}</small></h2>"
    yield from _paragraphs([section.meaning], "faint")
    if len(section.rules) >= _INDEXED_FROM:
        yield '<nav class="mothers">'
        for number, (mother, rules) in enumerate(by_mother):
            yield f'<a href="#{section.name}-{number}">{escaped(mother)} <b>{len(rules):,}</b></a>'
        yield "</nav>"
    for number, (_, rules) in enumerate(by_mother):
        yield from (f'<div id="{section.name}-{number}">', *map(card, rules), "</div>")
    yield "</section>"


def _table(table: wording.Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        f'<div class="table"><table><caption>{escaped(table.title)}</caption>\n'
        f"<thead>{row(table.header, 'th')}</thead>\n<tbody>{body}</tbody></table></div>"
    )


def _paragraphs(sentences: Iterable[str], look: str = "plain") -> Iterator[str]:
    return (f'<p class="{look}">{escaped(sentence)}</p>' for sentence in sentences)
