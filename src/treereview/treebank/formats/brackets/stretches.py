"""Take apart a stretch of text that is not simply one balanced tree."""

import re
from collections.abc import Set
from itertools import pairwise, takewhile

from treereview.treebank.formats.brackets.masks import hide_closing_words

OUTER_LABELS = frozenset({b"", b"ROOT", b"TOP", b"VROOT", b"S1"})
_LABEL = re.compile(rb"\(\s*([^\s()]*)")
_OPENING = re.compile(rb"\(\s*(?:\(|[^\s()]+(?=\()|[^\s()]+\s)")
_BRACKET = re.compile(rb"[()]")
NODE = re.compile(rb"\([^\s()]+\s+\(?[^\s()]+\)")
PHRASE = re.compile(rb"\(\s*[^\s()]*\s*\(")


class Stretches:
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
        is_wrapped = self.label_at(start) in OUTER_LABELS
        if rest is None and not (is_wrapped and self._has_strays(groups, labels)):
            self.sound += groups
            return
        pieces = self._pieces(start, end, groups, rest)
        if len(pieces) == 1:
            self.report(start, end)
            return
        for first, last in pieces:
            if PHRASE.search(self.text, first, last):
                self.take_apart(first, last)

    def _has_strays(self, groups: list[tuple[int, int]], labels: list[bytes | None]) -> bool:
        return any(
            label not in OUTER_LABELS and NODE.search(self.text, *group)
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
        if label not in OUTER_LABELS and cuts:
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
        if found[1] != b"(" and not NODE.search(self.text, place, end):
            return place
        is_tree = self.label_at(place) in self.roots or self._balance(place, end) == -1
        own_lines = re.compile(rb"\n([ \t]*)\(").findall(self.text, *group)
        own_indent = min(map(len, own_lines), default=self._indent_at(group[0]) + 2)
        is_outdented = 0 < self._indent_at(place) < min(own_indent, self._indent_at(group[0]) + 2)
        return place if is_tree and is_outdented and PHRASE.match(self.text, place) else None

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
