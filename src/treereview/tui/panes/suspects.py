"""The first pane, while it shows the suspects: a group in each row, and how it is judged."""

from treereview.annotations.ledger import NO_VERDICT, VERDICTS
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, fitted, width, with_labels, wrap
from treereview.render.verdicts import LETTERS, ROLES
from treereview.review.locus_list import LocusList
from treereview.review.tally import counted_verdicts
from treereview.treebank.arrays import Ints


def group_lines(
    suspects: LocusList, group: int, digits: int, room: int, glyphs: Glyphs, is_whole: bool
) -> list[Line]:
    """What follows the cursor's column. A title that is not to be whole is cut for the verdicts."""
    cases = suspects.cases_of(group)
    verdicts = suspects.verdict[cases]
    count = f" {len(cases):>{digits},} " if digits else ""
    start = [
        _mark(verdicts),
        Span("*" if suspects.is_noted[cases].any() else " "),
        Span(f"{count} "),
    ]
    title = with_labels(suspects.title(group).replace("→", glyphs.arrow))
    end = _tally(verdicts) if len(cases) > 1 else []
    if is_whole and width(start + title + end) > room:
        return wrap(start + title + end, room, width(start) + 2)
    return [start + fitted(title, max(room - width(start + end), 0), glyphs.ellipsis) + end]


def _mark(verdicts: Ints) -> Span:
    """The gravest verdict: a capital if every case has one."""
    given = verdicts[verdicts != NO_VERDICT]
    if not len(given):
        return Span(" ")
    verdict = VERDICTS[given.min()]
    letter = LETTERS[verdict]
    return Span(letter if len(given) == len(verdicts) else letter.lower(), ROLES[verdict])


def _tally(verdicts: Ints) -> Line:
    counts = counted_verdicts(verdicts).items()
    return [Span(f" {n:,}{LETTERS[v].lower()}", ROLES[v]) for v, n in counts if n]


def awaited(share: float, room: int, glyphs: Glyphs) -> list[Line]:
    """In the place of the list, until it is there."""
    done = round(room * share)
    bar = [Span(glyphs.heavy.across * done), Span(glyphs.light.across * (room - done), Role.FAINT)]
    text = "Getting a second opinion on every node. Next time it comes from the cache."
    return [[Span(f"{share:.0%}", Role.HEADING)], bar, [], *wrap([Span(text)], room)]
