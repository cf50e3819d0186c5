"""How far a review has come, as lines."""

from collections.abc import Iterator

import numpy as np

from treereview.annotations.ledger import VERDICTS
from treereview.render.alignment import rule_line
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, safe
from treereview.render.occurrence import whereabouts
from treereview.render.verdicts import ROLES
from treereview.review.review import Review
from treereview.wording import counted


def tally_lines(review: Review) -> Iterator[Line]:
    """The verdicts on the assigned rules, or on all."""
    ledger, assignment = review.ledger, review.assignment
    among = assignment.includes if assignment else np.ones(len(ledger.is_done), bool)
    done, total = int(ledger.is_done[among].sum()), int(among.sum())
    state = "Finished: " * (done == total) + f"{done:,} of {counted(total, 'rule')} judged"
    yield [Span(state, Role.HEADING)]
    counts = [int(np.count_nonzero(ledger.verdict[among] == n)) for n in range(len(VERDICTS))]
    for verdict, count in zip(VERDICTS, counts, strict=True):
        share = f"{count / sum(counts):>5.0%}" if sum(counts) else ""
        yield [Span(f"{count:>6,}{share}  "), Span(verdict, ROLES[verdict])]


def summary_lines(review: Review, glyphs: Glyphs) -> Iterator[Line]:
    yield from tally_lines(review)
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
