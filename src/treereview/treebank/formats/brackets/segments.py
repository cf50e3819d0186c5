"""Find where each tree starts and ends, so that damage to one stays in that one.

Counting brackets is not enough: a tree that lacks one would swallow the rest of the file.
So the text is first cut into segments at the lines where a tree could start. Nearly every
segment is one balanced tree. The others are joined, taken apart or reported, one by one.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treereview.treebank.arrays import Ints
from treereview.treebank.formats.brackets.stretches import NODE, OUTER_LABELS, PHRASE, Stretches

_PROSE = re.compile(rb"\(\s*[a-z0-9]")
# An id, a score or markup, and then a tree.
_PREFIX = re.compile(rb"(?:[^\n()]{0,200}[ \t>:])(?=\(\s*[^\s()]*\s*[(\n])")


@dataclass(frozen=True)
class Found:
    start: Ints
    end: Ints
    """Offsets of the balanced trees."""
    broken: list[tuple[int, int, str]]
    """The start, end and cause of the others."""


def find_trees(text: bytearray) -> Found:
    """Find the trees. Closing brackets that prove to be words are hidden in `text`."""
    return _Segments(text).trees()


def _cuts(byte: Ints) -> tuple[Ints, Ints]:
    """The first character of each line that could start a tree, and its indentation."""
    solid = np.zeros(len(byte) + 1, bool)
    np.greater(byte, ord(" "), out=solid[1:])
    tokens = np.flatnonzero(solid[1:] > solid[:-1])
    line_start = np.append(0, np.flatnonzero(byte == ord("\n")) + 1)
    first = np.append(tokens, len(byte) + 1)[np.searchsorted(tokens, line_start)]
    is_blank = first >= np.append(line_start[1:], len(byte))
    follows_blank = np.append(True, is_blank[:-1])[~is_blank]
    indent = (first - line_start)[~is_blank]
    first = first[~is_blank]
    opens = byte[first] == ord("(")
    margin = indent[opens].min() if opens.any() else 0
    could_start = ((indent <= margin) | follows_blank) & (byte[first] != ord(")"))
    could_start[:1] = True
    return first[could_start], indent[could_start]


class _Segments:
    def __init__(self, text: bytearray) -> None:
        self.text = text
        byte = np.frombuffer(text, np.uint8)
        self.start, self.indent = _cuts(byte)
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

    def trees(self) -> Found:
        done = 0
        for segment in np.flatnonzero(~self.is_plain & self.has_brackets).tolist():
            if segment >= done:
                done = self._settle(segment)
                self.is_plain[segment:done] = False
        extra = np.array(self.stretches.sound, np.intp).reshape(-1, 2)
        start = np.concatenate([self.start[self.is_plain], extra[:, 0]])
        end = np.concatenate([self.tree_end[self.is_plain], extra[:, 1]])
        return Found(np.sort(start), np.sort(end), self.stretches.broken)

    def _settle(self, segment: int) -> int:
        """Decide what a segment that is not plain is. Return the next one to look at."""
        start = self._opening(segment)
        if start is None:
            start, end = int(self.start[segment]), int(self.end[segment])
            is_tree = (
                PHRASE.search(self.text, start, end) or NODE.findall(self.text, start, end)[1:]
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
            if label is not None and (depth <= 0 or label in OUTER_LABELS):
                roots[label] += 1
                depth = 0
            elif depth > 0 and depth + self.balance[segment] == 0:
                spanning += 1
            depth += self.balance[segment]
        return frozenset(roots), spanning > 1 and 3 * spanning > roots.total()

    @cached_property
    def _wrappers(self) -> int:
        return sum(self._label(s) in OUTER_LABELS for s in np.flatnonzero(self.opens).tolist())

    def _is_wrapped(self, segment: int) -> bool:
        """Whether a tree has an outer bracket, rather than a first bracket typed twice."""
        is_usual = self._wrappers > 1 or self.balance[segment] > 1
        return self._label(segment) in OUTER_LABELS and bool(is_usual)

    def _starts_anew(self, segment: int, tree: int) -> bool:
        """Whether a segment is surely no part of the tree that starts at another."""
        label = self._label(segment)
        if label is not None and not self.opens[segment] and not self.opens[tree]:
            return True
        own, other = (self.text[start : start + 2] for start in self.start[[segment, tree]])
        if own == b"((" and other == b"( " and not self.is_plain[segment]:
            return False  # Not this file's way to start a tree, so a bracket typed twice.
        return label in OUTER_LABELS and bool(self.indent[segment] <= self.indent[tree] + 1)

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
        return bool(in_margin and after_gap and PHRASE.match(self.text, start, end))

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
        wrapped = roots <= OUTER_LABELS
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
