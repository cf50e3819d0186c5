"""One judged rule on the report's page: what was said of it, and its trees."""

import re
from collections.abc import Iterator
from itertools import groupby, islice

from treereview.errors import TreereviewError
from treereview.ranking.repairs.applying import target
from treereview.ranking.repairs.describing import describe
from treereview.ranking.repairs.edit import Edit
from treereview.render.svg import escaped
from treereview.render.tree_svg import tree_svg
from treereview.review.gold.judged_rules import JudgedRule
from treereview.review.ledger import Ledger
from treereview.review.verdicts import Extra, Judgement, Verdict, digest
from treereview.treebank.sentence import Node, Sentence
from treereview.wording import counted


class RuleCards:
    def __init__(self, ledger: Ledger, trees: int) -> None:
        self._table, self._trees = ledger.table, trees
        self._annotator = ledger.store.header.annotator

    def card(self, judged: JudgedRule) -> str:
        """Its anchor follows from the rule alone, so a link to it outlasts a new report."""
        rule, standing = judged.rule, judged.standing
        anchor = "rule-" + digest([rule.mother, *rule.daughters])
        name = f"{escaped(rule.mother)} → {escaped(' '.join(rule.daughters))}"
        facts = [counted(judged.count, "occurrence") if judged.count else "no longer occurs"]
        if judged.verdict and judged.tokens.total() < judged.count:
            facts.append(f"{judged.tokens.total():,} judged")
        parts = [
            f'<article id="{anchor}" class="{judged.verdict or "open"}">',
            f'<header><h3><a href="#{anchor}">{name}</a></h3>',
            f'<span class="faint">{", ".join(facts)}</span>{_badge(judged.verdict)}</header>',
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
            yield f'<p class="sentence" dir="auto">{escaped(single.words)}</p>'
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
