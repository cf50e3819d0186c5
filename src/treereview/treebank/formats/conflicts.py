"""The conflicts that a git merge leaves in a file. They are damage, whatever the format.

A conflict may hold whole trees, or begin or end inside one. To see how far it reaches, the file
is read as each side would have it. All that it touches is then blanked, which keeps every other
tree at its line and offset.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate

from treereview.errors import TreebankError
from treereview.treebank.columns import Damage, Part
from treereview.treebank.formats.graphs import build

Read = Callable[[bytes], Iterator[Part]]

_MARKER = re.compile(rb"^(?:(<{7,}|>{7,}|\|{7,})(?: [^\n]*)?|(={7,})[ \t]*)$\n?", re.MULTILINE)
_LEFT_OVER = re.compile(rb"(?:<{7}|>{7}) \S+(?: \(.*\)| upstream| changes)?\s*")
"""A marker that is known for git's even without its fellows: it names a branch or a commit."""
_BLANKED = re.compile(rb"(^# *global\.columns.*)|.+", re.MULTILINE)
"""The columns of CoNLL-U Plus are named in the first sentence, but hold for all."""


@dataclass(frozen=True)
class _Conflict:
    start: int
    end: int
    sides: tuple[range, range]
    """Ours and theirs. A marker that was left over has nothing on either."""


def read_around_conflicts(read: Read, text: bytes) -> Iterator[Part]:
    """What `read` makes of the text outside the conflicts, and then those as damage."""
    conflicts = _conflicts(text)
    if not conflicts:
        yield from read(text)
        return
    damage = list(_damage(text, conflicts, read))
    visible = bytearray(text)
    for skipped in damage:
        stretch = slice(skipped.start, skipped.end)
        visible[stretch] = _BLANKED.sub(lambda line: line[1] or b" " * len(line[0]), text[stretch])
    yield from read(bytes(visible))
    yield build([], damage, len(text))


def has_conflicts(text: bytes) -> bool:
    return bool(_conflicts(text))


def _has_run(text: bytes, sign: bytes) -> bool:
    """Whether seven of a sign stand together. While it is rare, one is far quicker to find."""
    place = -1
    for _ in range(len(text) >> 9):
        if (place := text.find(sign, place + 1)) < 0:
            return False
        if text.startswith(sign * 7, place):
            return True
    return text.find(sign * 7, place + 1) >= 0


def _conflicts(text: bytes) -> list[_Conflict]:
    """In order. One that is inside another is left out."""
    if not (_has_run(text, b"<") or _has_run(text, b">")):
        return []
    found: list[_Conflict] = []
    # For each length of marker, the markers so far of each conflict that is still open.
    opened: dict[int, list[list[re.Match[bytes]]]] = {}
    for marker in _MARKER.finditer(text):
        signs = marker[1] or marker[2]
        unclosed = opened.setdefault(len(signs), [])
        if _LEFT_OVER.fullmatch(marker[0]):
            nothing = range(marker.end(), marker.end())
            found.append(_Conflict(*marker.span(), (nothing, nothing)))
        if signs.startswith(b"<"):
            if len(signs) == 7 or marker[0].strip() != signs:  # Otherwise it is a ruler.
                unclosed.append([marker])
        elif unclosed and not signs.startswith(b">"):
            unclosed[-1].append(marker)
        elif unclosed and any(earlier[2] for earlier in unclosed[-1]):
            first, *middle = unclosed.pop()
            ours = range(first.end(), middle[0].start())
            theirs = range(middle[-1].end(), marker.start())
            found.append(_Conflict(first.start(), marker.end(), (ours, theirs)))
    outermost: list[_Conflict] = []
    for conflict in sorted(found, key=lambda each: (each.start, -each.end)):
        if not outermost or conflict.start >= outermost[-1].end:
            outermost.append(conflict)
    return outermost


def _damage(text: bytes, conflicts: list[_Conflict], read: Read) -> Iterator[Damage]:
    """Conflicts that share a tree are reported as one, by the first of them."""
    reaches = [(each.start, each.end) for each in conflicts]
    for side in 0, 1:
        reaches += _touched_trees(text, conflicts, side, read)
    joined: list[tuple[int, int]] = []
    for start, end in sorted(reaches):
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    line, counted = 1, 0
    for start, end in joined:
        line, counted = line + text.count(b"\n", counted, start), start
        conflict = conflicts[bisect_right(conflicts, start, key=lambda each: each.end)]
        first = line + text.count(b"\n", start, conflict.start)
        last = first + text.count(b"\n", conflict.start, conflict.end - 1)
        cause = (
            f"a git merge left a conflict on lines {first} to {last}; keep one side of it"
            if last > first
            else f"a git merge left a conflict marker on line {first}; finish the merge"
        )
        yield Damage(line, cause, start, end - text.endswith(b"\n", start, end))


def _touched_trees(
    text: bytes, conflicts: list[_Conflict], side: int, read: Read
) -> Iterator[tuple[int, int]]:
    """The start and end of each tree, sound or not, that one side of a conflict is part of."""
    # What that side's file is made of: by turns, text that both have and text of its own.
    pieces, done = [], 0
    for conflict in conflicts:
        pieces += [range(done, conflict.start), conflict.sides[side]]
        done = conflict.end
    pieces.append(range(done, len(text)))
    starts = [0, *accumulate(map(len, pieces))]
    with suppress(TreebankError):  # If it concerns the rest of the file too, it comes again.
        for part in read(b"".join(text[piece.start : piece.stop] for piece in pieces)):
            trees = zip(part.columns.start.tolist(), part.columns.end.tolist(), strict=True)
            for start, end in (*trees, *((each.start, each.end) for each in part.damage)):
                first, last = bisect_right(starts, start) - 1, bisect_right(starts, end - 1) - 1
                if first < last:
                    yield (
                        pieces[first][start - starts[first]],
                        pieces[last][end - 1 - starts[last]] + 1,
                    )
