"""`show`."""

import shutil
from argparse import Namespace
from collections.abc import Iterator

from treereview.annotations.ledger import Ledger, Standing
from treereview.cli.json_results import print_json, rule_json
from treereview.cli.loading import load, status
from treereview.cli.output import glyphs_for, print_lines
from treereview.cli.rank import as_json
from treereview.grammar.fragments.mining import FragmentIndex
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.render.alignment import rule_line
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, with_labels, wrap
from treereview.render.occurrence import TreeView, shown_occurrence, whereabouts
from treereview.render.repair import outcome_line
from treereview.research.grammaticality.hints import hint_lines, opinion_of
from treereview.research.grammaticality.model import Model
from treereview.research.grammaticality.model_file import read_model
from treereview.review.advice import Advice
from treereview.review.comparison import Comparison
from treereview.review.listing import RankedRule, number_of, occurrences, ranking_of
from treereview.review.relatives import Relatives
from treereview.wording import counted, figure
from treereview.workspace import Opened, score_name

_ROWS = 15
_FRAGMENTS = 3
_OCCURRENCES = 5
_DIAGRAM_HEIGHT = 16


def show(given: Namespace) -> int:
    rule = Rule.parse(given.rule)
    model = read_model(given.grammaticality) if given.grammaticality else None
    opened = load(given)
    table = opened.ranker.table
    number = number_of(table, rule)
    standing = Ledger(table, opened.store).standing(number) if opened.store else Standing()
    score = float(ranking_of(opened.ranker, score_name(opened.options), opened.store).score[number])
    ranked = RankedRule(rule, int(table.grammar.count[number]), score, standing.verdict)
    if given.format == "json":
        print_json(_json(opened, number, ranked, standing, given.top, model), [opened])
    else:
        top = _OCCURRENCES if given.top is None else given.top
        print_lines(_lines(opened, number, ranked, standing, top, glyphs_for(given.ascii), model))
    return status(given, opened)


def _lines(
    opened: Opened,
    number: int,
    ranked: RankedRule,
    standing: Standing,
    top: int,
    glyphs: Glyphs,
    model: Model | None,
) -> Iterator[Line]:
    table, width = opened.ranker.table, max(shutil.get_terminal_size((100, 24)).columns, 20)
    yield [Span(span.text, Role.HEADING) for span in rule_line(ranked.rule, glyphs)]
    facts = f"count {ranked.count}, {score_name(opened.options)} {figure(ranked.score)}"
    yield [Span(f"{facts}, judged {ranked.verdict}" if ranked.verdict else facts)]
    yield []
    comparison = Comparison(
        opened.ranker.reference,
        glyphs,
        lambda section: _FRAGMENTS if section == "fragments" else _ROWS,
    )
    for row in comparison.rows(Relatives(opened.ranker).of(number)):
        yield from row.wrapped(width)
    advice, fragments = Advice(opened.ranker), FragmentIndex(table, opened.ranker.reference)
    for place, node in enumerate(advice.occurrences(number)[:top].tolist(), 1):
        words, drawing = shown_occurrence(
            table, node, (width, _DIAGRAM_HEIGHT), glyphs, TreeView.DIAGRAM, 0
        )
        where = Span(f" {glyphs.dot} {whereabouts(table.treebank, node, glyphs)}")
        own = standing.own_verdict(node)
        judged = Span(f" {glyphs.dot} judged {own}" if own else "")
        yield from (
            [],
            [Span(f"Occurrence {place} of {ranked.count}", Role.HEADING), where, judged],
        )
        yield from (*words, [], *drawing.lines)
        for row in comparison.reasons(advice.findings(node)):
            yield from row.wrapped(width)
        for repair in advice.repairs(node):
            line = [Span("Repair? ", Role.HEADING), *with_labels(repair.description), Span(". ")]
            yield from wrap([*line, *outcome_line(repair, glyphs)], width, 4)
        if model:
            for line in hint_lines(opinion_of(model, table, table.treebank.tree_of(node))):
                yield from wrap(line, width, 4)
        for row in comparison.fragments(fragments, node):
            yield from row.wrapped(width)
    if ranked.count > top:
        rest = counted(ranked.count - top, "more occurrence")
        yield from ([], [Span(f"{rest}; --top N shows the first N", Role.FAINT)])


def _json(
    opened: Opened,
    number: int,
    ranked: RankedRule,
    standing: Standing,
    top: int | None,
    model: Model | None,
) -> dict[str, object]:
    table, known = opened.ranker.table, opened.ranker.reference.grammar
    family, advice = Relatives(opened.ranker).of(number), Advice(opened.ranker)
    nodes = advice.occurrences(number)[:top]
    fragments = FragmentIndex(table, opened.ranker.reference)
    others = [*family.same_daughters.tolist(), *family.same_reduced.tolist()]
    return {
        **as_json(ranked),
        "similar": [_counted(known, near.number) for near in family.similar],
        "farther": [
            {**_counted(known, near.number), "edits": near.edits} for near in family.farther
        ],
        "reduced": family.reduction.collapsed,
        "class": [_counted(known, member) for member in family.members.tolist()],
        "other_mothers": [_counted(known, other) for other in others],
        "occurrences": [
            {
                "file": use.file,
                "line": use.line,
                "id": use.id,
                "words": use.words,
                "span": use.span,
                "verdict": standing.verdict_at(node),
                "evidence": [{"kind": f.kind, "text": f.sentence} for f in advice.findings(node)],
                "repairs": [
                    {"text": r.description, "edit": r.edit.to_json()} for r in advice.repairs(node)
                ],
                "fragments": [
                    {"count": common.count, "fragment": str(common.fragment)}
                    for common in map(fragments.common, fragments.around(node)[:_FRAGMENTS])
                ],
                **({"grammaticality": _opinion(model, table, node)} if model else {}),
            }
            for node, use in zip(nodes.tolist(), occurrences(table, nodes), strict=True)
        ],
    }


def _opinion(model: Model, table: RuleTable, node: int) -> dict[str, object] | None:
    opinion = opinion_of(model, table, table.treebank.tree_of(node))
    return {"score": round(opinion.score, 4), "doubted": opinion.is_doubted} if opinion else None


def _counted(grammar: Grammar, number: int) -> dict[str, object]:
    return {**rule_json(grammar.rule(number)), "count": int(grammar.count[number])}
