"""How far a review has come, as lines."""

from collections.abc import Iterator

from treereview.annotations.model import Verdict
from treereview.render.alignment import rule_line
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, safe
from treereview.render.occurrence import whereabouts
from treereview.render.verdicts import ROLES
from treereview.review.review import Review
from treereview.wording import counted


def tally_lines(review: Review) -> Iterator[Line]:
    """The verdicts on the assigned rules, or on all."""
    among = review.assignment.includes if review.assignment else None
    tally = review.judge.tallies.tally(among)
    is_finished = tally.judged == tally.rules and not tally.in_part
    yield [Span("Finished: " * is_finished + str(tally), Role.HEADING)]
    for verdict in Verdict:
        count = tally.verdicts[verdict]
        share = f"{count / tally.judged:>5.0%}" if tally.judged else ""
        yield [Span(f"{count:>6,}{share}  "), Span(verdict, ROLES[verdict])]


def progress(review: Review) -> str:
    """Of the assigned rules, if no other is judged; or else of all."""
    tally = review.tally
    if review.assignment:
        assigned = review.judge.tallies.tally(review.assignment.includes)
        tally = assigned if assigned.judged == tally.judged else tally
    return f"{tally}, {counted(tally.verdicts[Verdict.ERROR], 'error')}"


def summary_lines(review: Review, glyphs: Glyphs) -> Iterator[Line]:
    yield from tally_lines(review)
    if review.assignment:
        yield [Span(f"In all: {progress(review)}.")]
    yield []
    yield [Span(safe(f"The verdicts go to {review.judge.store.path}."))]
    if review.fixed:
        yield []
        yield [Span("Fixed: errors that no longer occur", Role.HEADING)]
    for error in review.fixed:
        places = [error.place] if error.place else error.seen[:3]
        where = ", ".join(f"{place.file}:{place.line}" for place in places)
        yield [Span("  "), *rule_line(error.rule, glyphs), Span(safe(f"  {where}"), Role.FAINT)]
    if doubts := review.recheck.doubts:
        yield []
        yield [Span("Changed: cannot tell whether these were fixed; judge them", Role.HEADING)]
    table = review.table
    for node in sorted(doubts):
        where = whereabouts(table.treebank, node, glyphs)
        rule = rule_line(table.grammar.rule(int(table.node_rule[node])), glyphs)
        yield [Span("  "), *rule, Span(f"  {where}", Role.FAINT)]
