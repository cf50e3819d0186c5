"""Find where each tree starts and ends, so that damage to one stays in that one.

Counting brackets is not enough: a tree that lacks one would swallow the rest of the file.
So the text is first cut into segments at the lines where a tree could start. Nearly every
segment is one balanced tree. The others are joined, taken apart or reported, one by one.
"""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise, takewhile

import numpy as np

from treereview.treebank.arrays import Ints
from treereview.treebank.formats.brackets.masks import hide_closing_words

_OUTER_LABELS = frozenset({b"", b"ROOT", b"TOP", b"VROOT", b"S1"})
_LABEL = re.compile(rb"\(\s*([^\s()]*)")
_OPENING = re.compile(rb"\(\s*(?:\(|[^\s()]+(?=\()|[^\s()]+\s)")
_BRACKET = re.compile(rb"[()]")
_NODE = re.compile(rb"\([^\s()]+\s+\(?[^\s()]+\)")
_PHRASE = re.compile(rb"\(\s*[^\s()]*\s*\(")

_PROSE = re.compile(rb"\(\s*[a-z0-9]")
# An id, a score or markup, and then a tree.
_PREFIX = re.compile(rb"(?:[^\n()]{0,200}[ \t>:])(?=\(\s*[^\s()]*\s*[(\n])")


class Stretches:
    """Sorts the stretches that are not one plain tree into sound trees and damaged ones."""

    def __init__(self, text: bytearray) -> None:
        self.text = text
        self.roots: Set[bytes | None] = frozenset()
        """The labels that the text's trees start with."""
        self.sound: list[tuple[int, int]] = []
        """The start and end of each tree that was found."""
        self.broken: list[tuple[int, int, str]] = []
        """The same of each damaged one, and the cause."""

    def label_at(self, place: int | None) -> bytes | None:
        found = None if place is None else _LABEL.match(self.text, place)
        return bytes(found[1]) if found else None

    def take_apart(self, start: int, end: int) -> None:
        """Sort a stretch into sound trees and at most one damaged one."""
        surplus = -self._balance(start, end)
        if surplus > 0:
            hide_closing_words(self.text, start, end, surplus)
        groups, rest = self._groups(start, end)
        labels = [self.label_at(first) for first, _ in groups]
        is_wrapped = self.label_at(start) in _OUTER_LABELS
        if rest is None and not (is_wrapped and self._has_strays(groups, labels)):
            self.sound += groups
            return
        pieces = self._pieces(start, end, groups, rest)
        if len(pieces) == 1:
            self.report(start, end)
            return
        for first, last in pieces:
            if _PHRASE.search(self.text, first, last):
                self.take_apart(first, last)

    def _has_strays(self, groups: list[tuple[int, int]], labels: list[bytes | None]) -> bool:
        return any(
            label not in _OUTER_LABELS and _NODE.search(self.text, *group)
            for group, label in zip(groups, labels, strict=True)
        )

    def _groups(self, start: int, end: int) -> tuple[list[tuple[int, int]], int | None]:
        """The balanced groups from the left, and where the first trouble starts, if any."""
        groups, depth, opened = [], 0, start
        for bracket in _BRACKET.finditer(self.text, start, end):
            if depth == 0:
                opened = bracket.start()
            depth += 1 if bracket[0] == b"(" else -1
            if depth < 0:
                break
            if depth == 0:
                groups.append((opened, bracket.end()))
        return groups, opened if depth else None

    def _pieces(
        self, start: int, end: int, groups: list[tuple[int, int]], rest: int | None
    ) -> list[tuple[int, int]]:
        """Cut a stretch that holds damage between its trees, where it holds several."""
        label = self.label_at(start) or b""
        opening = _OPENING.match(self.text, start)
        again = re.compile(rb"(?<=[\s)])" + re.escape(opening[0] if opening else b"\0"))
        cuts = {found.start() for found in again.finditer(self.text, start + 1, end)}
        cuts = {cut for cut in cuts if self._indent_at(cut) <= self._indent_at(start) + 1}
        if label not in _OUTER_LABELS and cuts:
            # The label may be a daughter's as well, so a cut must have a whole tree beside it.
            # Where a bracket is spare, the last group may be a tree that closed too early.
            starts = [*(first for first, _ in groups[1:]), rest]
            leading = list(takewhile(cuts.__contains__, starts))
            if self._balance(start, end) < 0 and len(leading) < 2:
                leading = []
            trailing = self._trailing(start, end, cuts)
            cuts &= {*leading, *trailing} if leading or len(trailing) > 2 else set()
        if groups and (cut := self._new_line_after(groups[0], end)):
            cuts.add(cut)
        edges = sorted({start, *cuts, end})
        return list(pairwise(edges))

    def _trailing(self, start: int, end: int, cuts: set[int]) -> set[int]:
        """The starts of the whole trees at the right end of a stretch."""
        found: set[int] = set()
        depth = 0
        for bracket in reversed(list(_BRACKET.finditer(self.text, start, end))):
            depth += 1 if bracket[0] == b")" else -1
            if depth <= 0:
                if bracket.start() not in cuts:
                    break
                found.add(bracket.start())
        return found

    def _new_line_after(self, group: tuple[int, int], end: int) -> int | None:
        """Where something else starts, if a tree ends with its line and the next is not its own."""
        found = re.compile(rb"[ \t]*\n\s*([^\s)])").match(self.text, group[1], end)
        if found is None:
            return None
        place = found.start(1)
        if found[1] != b"(" and not _NODE.search(self.text, place, end):
            return place
        is_tree = self.label_at(place) in self.roots or self._balance(place, end) == -1
        own_lines = re.compile(rb"\n([ \t]*)\(").findall(self.text, *group)
        own_indent = min(map(len, own_lines), default=self._indent_at(group[0]) + 2)
        is_outdented = 0 < self._indent_at(place) < min(own_indent, self._indent_at(group[0]) + 2)
        return place if is_tree and is_outdented and _PHRASE.match(self.text, place) else None

    def _indent_at(self, place: int) -> int:
        line = self.text[
            self.text.rfind(b"\n", max(0, place - 500), place) + 1 or max(0, place - 500) : place
        ]
        return len(line) - len(line.lstrip())

    def _balance(self, start: int, end: int) -> int:
        return self.text.count(b"(", start, end) - self.text.count(b")", start, end)

    def report(self, start: int, end: int) -> None:
        end = start + len(self.text[start:end].rstrip())
        balance = self._balance(start, end)
        brackets = f"{abs(balance)} closing bracket{'s' * (abs(balance) != 1)}"
        if balance > 0:
            cause = f"this tree lacks {brackets}"
        elif balance < 0:
            cause = f"this tree has {brackets} too many"
        else:
            cause = "this tree closes too early: a bracket is in the wrong place"
        self.broken.append((start, end, cause))


@dataclass(frozen=True)
class Segments:
    start: Ints
    end: Ints
    """Offsets of the balanced trees."""
    broken: list[tuple[int, int, str]]
    """The start, end and cause of the others."""
    newlines: Ints


def find_trees(text: bytearray) -> Segments:
    """Find the trees. Closing brackets that prove to be words are hidden in `text`."""
    return _Segmenter(text).trees()


def find_plain_trees(text: bytearray) -> tuple[Segments, Ints]:
    """The segments that are one balanced tree, and where the others that have brackets start."""
    found = _Segmenter(text)
    plain = Segments(
        found.start[found.is_plain], found.tree_end[found.is_plain], [], found.newlines
    )
    return plain, found.start[~found.is_plain & found.has_brackets]


def _cuts(byte: Ints, newlines: Ints) -> tuple[Ints, Ints]:
    """The first character of each line that could start a tree, and its indentation.

    Such a line follows a blank one, or is indented no more than any that starts with a bracket.
    """
    line_start = np.append(0, newlines + 1)
    line_start = line_start[: len(line_start) - (line_start[-1] == len(byte))]
    is_blank = np.maximum.reduceat(byte, line_start) <= ord(" ")
    follows_blank = np.append(True, is_blank[:-1])[: len(is_blank)]
    # Indentation is measured column by column, and beyond the margin only where it is needed.
    indent, waiting, margin = np.full(len(line_start), -1), np.flatnonzero(~is_blank), None
    for column in count():
        if not len(waiting):
            break
        char = byte.take(line_start.take(waiting) + column)
        is_reached = char > ord(" ")
        indent[waiting[is_reached]] = column
        if margin is None and (char == ord("(")).any():
            margin, is_reached = column, is_reached | ~follows_blank.take(waiting)
        waiting = waiting[~is_reached]
    lines = np.flatnonzero(indent >= 0)
    first, indent = line_start[lines] + indent[lines], indent[lines]
    could_start = ((indent <= (margin or 0)) | follows_blank[lines]) & (byte[first] != ord(")"))
    could_start[:1] = True
    return first[could_start], indent[could_start]


class _Segmenter:
    def __init__(self, text: bytearray) -> None:
        self.text = text
        byte = np.frombuffer(text, np.uint8)
        self.newlines = np.flatnonzero(byte == ord("\n"))
        self.start, self.indent = _cuts(byte, self.newlines)
        self.end = np.append(self.start[1:], len(text))[: len(self.start)]
        brackets = np.flatnonzero((byte & 0xFE) == ord("("))
        # The depth before each bracket, and at last after them all.
        depth = np.append(0, np.cumsum(81 - 2 * byte[brackets].astype(np.int8), dtype=np.int32))
        first, last = np.searchsorted(brackets, self.start), np.searchsorted(brackets, self.end)
        self.balance = depth[last] - depth[first]
        self.has_brackets = last > first
        # A plain segment is one bracketed group: the depth stays up until its last bracket.
        inside = np.stack([first + 1, last], axis=1).clip(max=len(brackets)).ravel()
        lowest = np.minimum.reduceat(depth, inside)[::2]
        self.opens = byte[self.start] == ord("(")
        self.is_plain = self.opens & (self.balance == 0) & (lowest > depth[first])
        self.tree_end = np.append(brackets, 0)[last - 1] + 1
        self.stretches = Stretches(text)

    def trees(self) -> Segments:
        done = 0
        for segment in np.flatnonzero(~self.is_plain & self.has_brackets).tolist():
            if segment >= done:
                done = self._settle(segment)
                self.is_plain[segment:done] = False
        extra = np.array(self.stretches.sound, np.intp).reshape(-1, 2)
        start = np.concatenate([self.start[self.is_plain], extra[:, 0]])
        end = np.concatenate([self.tree_end[self.is_plain], extra[:, 1]])
        return Segments(np.sort(start), np.sort(end), self.stretches.broken, self.newlines)

    def _settle(self, segment: int) -> int:
        """Decide what a segment that is not plain is. Return the next one to look at."""
        start = self._opening(segment)
        if start is None:
            start, end = int(self.start[segment]), int(self.end[segment])
            is_tree = (
                _PHRASE.search(self.text, start, end) or _NODE.findall(self.text, start, end)[1:]
            )
            if self.balance[segment] < 0 and is_tree:
                self.stretches.report(start, end)
            return segment + 1
        stop = segment + 1
        if self.balance[segment] > 0:
            stop = self._completion(segment) or self._debris_end(segment)
        elif self.balance[segment] == 0 and self._runs_on(stop):
            stop = self._debris_end(segment)
        self.stretches.roots = self._style[0]
        self.stretches.take_apart(start, int(self.end[stop - 1]))
        return stop

    def _opening(self, segment: int) -> int | None:
        """Where the segment's tree starts; None if it is other text."""
        if self.opens[segment]:
            return int(self.start[segment])
        prefix = _PREFIX.match(self.text, self.start[segment], self.end[segment])
        if prefix is None or (len(prefix[0].split()) > 2 and _PROSE.match(self.text, prefix.end())):
            return None
        return prefix.end()

    def _label(self, segment: int) -> bytes | None:
        return self.stretches.label_at(self._opening(segment))

    @cached_property
    def _style(self) -> tuple[frozenset[bytes | None], bool]:
        """The labels that trees start with, and whether trees usually span several segments."""
        roots: Counter[bytes | None] = Counter()
        spanning = depth = 0
        for segment in np.flatnonzero(self.has_brackets).tolist():
            label = self._label(segment)
            if label is not None and (depth <= 0 or label in _OUTER_LABELS):
                roots[label] += 1
                depth = 0
            elif depth > 0 and depth + self.balance[segment] == 0:
                spanning += 1
            depth += self.balance[segment]
        return frozenset(roots), spanning > 1 and 3 * spanning > roots.total()

    @cached_property
    def _wrappers(self) -> int:
        return sum(self._label(s) in _OUTER_LABELS for s in np.flatnonzero(self.opens).tolist())

    def _is_wrapped(self, segment: int) -> bool:
        """Whether a tree has an outer bracket, rather than a first bracket typed twice."""
        is_usual = self._wrappers > 1 or self.balance[segment] > 1
        return self._label(segment) in _OUTER_LABELS and bool(is_usual)

    def _starts_anew(self, segment: int, tree: int) -> bool:
        """Whether a segment is surely no part of the tree that starts at another."""
        label = self._label(segment)
        if label is not None and not self.opens[segment] and not self.opens[tree]:
            return True
        own, other = (self.text[start : start + 2] for start in self.start[[segment, tree]])
        if own == b"((" and other == b"( " and not self.is_plain[segment]:
            return False  # Not this file's way to start a tree, so a bracket typed twice.
        return label in _OUTER_LABELS and bool(self.indent[segment] <= self.indent[tree] + 1)

    def _completion(self, segment: int) -> int | None:
        """The end of the segments that complete an open tree, if they are not trees themselves."""
        depth, whole = self.balance[segment], 0
        roots, flush_left = self._style
        for other in range(segment + 1, len(self.start)):
            if self._starts_anew(other, segment):
                return None
            depth += self.balance[other]
            # Trees that stand alone, or after a blank line, look different from daughters.
            whole += self._label(other) in roots or self._stands_apart(other)
            if depth <= 0:
                is_wrapped = self._is_wrapped(segment)
                looks_whole = 2 * whole > other - segment and self._looks_finished(segment)
                return other + 1 if is_wrapped or flush_left or not looks_whole else None
            if other - segment > 5000:
                break
        return None

    def _stands_apart(self, segment: int) -> bool:
        """Whether a segment has the look of a sentence: phrases, in the margin, and closed."""
        start, end = self.start[segment], self.end[segment]
        in_margin = self.indent[segment] == self.indent[0]
        after_gap = self.text[max(0, start - 2) : start] == b"\n\n"
        return bool(in_margin and after_gap and _PHRASE.match(self.text, start, end))

    def _looks_finished(self, segment: int) -> bool:
        return self.text[self.start[segment] : self.end[segment]].count(b")") > 1

    def _runs_on(self, segment: int) -> bool:
        return (
            segment < len(self.start)
            and bool(self.balance[segment] < 0)
            and self._is_debris(segment)
        )

    def _is_debris(self, segment: int) -> bool:
        """Whether a segment is a piece of the tree before it, rather than a tree or other text."""
        roots, flush_left = self._style
        label = self._label(segment)
        if label is None:
            return False
        wrapped = roots <= _OUTER_LABELS
        return label not in roots and (wrapped or flush_left)

    def _debris_end(self, segment: int) -> int:
        stop = segment + 1
        wrapped = self._is_wrapped(segment)
        while stop < len(self.start) and not self._starts_anew(stop, segment):
            is_chatter = not self.opens[stop] and self.balance[stop] >= 0
            is_piece = wrapped and not is_chatter and not self._stands_apart(stop)
            if not (self._is_debris(stop) and self._style[1]) and not is_piece:
                break
            stop += 1
        return stop
