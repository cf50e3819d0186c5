"""A rule as a list of its words, for a pane that is too small for arcs."""

from math import ceil

from rich.cells import cell_len

from treereview.render.dependency.painting import attachment
from treereview.render.dependency.words import Word, Words
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, fitted, merged, width
from treereview.render.shortening import shorten
from treereview.treebank.sentence import HEAD

LEAST_WORD = 4
TAGGED_WORD = 7
"""Tags are left out rather than cut the words shorter than this."""
BRANCH_CELLS = 3


def list_rule(words: Words, cells: int, rows: int, glyphs: Glyphs) -> Drawing:
    """The head and its dependents in order, in as many columns as the height calls for."""
    head = words.head
    members = sorted([head, *head.dependents], key=lambda word: word.place)
    depth = ceil(len(members) / ceil(len(members) / max(rows, 1)))
    groups = [members[first : first + depth] for first in range(0, len(members), depth)]
    spare = cells + 1 - sum(_lead(group, head) + 1 for group in groups)
    if spare < LEAST_WORD * len(groups):
        groups, spare = [members], max(LEAST_WORD, cells - _lead(members, head))
    lines: list[Line] = [[] for _ in groups[0]]
    left, focus = 0, (0, 0)
    for done, group in enumerate(groups):
        room = spare // (len(groups) - done)
        entries = _entries(words, group, members, room, glyphs)
        for row, entry in enumerate(entries):
            lines[row] = merged([*fitted(lines[row], left), *entry])
        if head in group:
            focus = (left + BRANCH_CELLS, group.index(head))
        used = max(map(width, entries))
        left, spare = left + used + 1, spare - (used - _lead(group, head))
    return Drawing(lines, focus, complete=False)


def _relation(word: Word, head: Word) -> str:
    return HEAD if word is head else word.relation


def _lead(group: list[Word], head: Word) -> int:
    """The cells that a column takes before its tags and words."""
    return BRANCH_CELLS + max(cell_len(_relation(word, head)) for word in group) + 1


def _entries(
    words: Words, group: list[Word], members: list[Word], room: int, glyphs: Glyphs
) -> list[Line]:
    head, heavy = words.head, glyphs.heavy
    relation_cells = _lead(group, head) - BRANCH_CELLS
    tag_cells = max(cell_len(word.tag) for word in group) + 1
    if room - tag_cells < min(TAGGED_WORD, max(cell_len(word.text) for word in group)):
        tag_cells = 0
    entries = []
    for word in group:
        joint = {members[0]: heavy.first, members[-1]: heavy.corner}.get(word, heavy.fork)
        branch = f"{joint}{heavy.across if word is head else glyphs.cursor} "
        tag_role = Role.RULE_LABEL if word is head else Role.LABEL
        entry = [
            Span(branch, Role.RULE_BRANCH),
            *fitted([Span(_relation(word, head), Role.RULE_LABEL)], relation_cells),
            *fitted([Span(word.tag if tag_cells else "", tag_role)], tag_cells),
        ]
        entries.append(entry + _phrase(words, word, room - tag_cells))
    return entries


def _phrase(words: Words, word: Word, room: int) -> Line:
    """A dependent among the words folded into it, or the head with its own relation."""
    ellipsis = words.ellipsis
    own = Span(shorten([word.text], room, ellipsis), Role.RULE_WORD)
    room -= cell_len(own.text)
    if word is words.head:
        if room - len(" ()") < cell_len(word.relation):
            return [own]
        return [own, Span(f" ({attachment(word, room - len(' ()'), ellipsis)})", Role.LABEL)]
    start, end = word.phrase()
    # Words of its subtree beyond a gap have no line of their own, so an ellipsis tells of them.
    far_before = f"{ellipsis} " * bool(word.subtree & ((1 << start) - 1))
    far_after = f" {ellipsis}" * bool(word.subtree >> end)
    sides = (start < word.place) + (word.place + 1 < end)
    room -= sides + len(far_before + far_after)
    if room < sides * len(ellipsis):
        return [own]
    share = max(room // 2, room - words.cells(word.place + 1, end))
    before = words.brief(start, word.place, share)
    after = words.brief(word.place + 1, end, room - cell_len(before))
    before, after = before and f"{before} ", after and f" {after}"
    before = far_before + before.removeprefix(far_before)
    after = after.removesuffix(far_after) + far_after
    return [Span(before, Role.WORD), own, Span(after, Role.WORD)]
