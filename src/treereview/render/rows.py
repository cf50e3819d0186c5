"""Sharing out the height: the rows in which labels and branches stand."""

from __future__ import annotations

from treereview.render.boxes import Box
from treereview.render.coverage import stretch


class Rows:
    """The words over which each row is taken. Row 0 has the label of the rule's mother.

    Without gaps, a level of the tree takes a row of labels and a row of branches. The branches
    of a phrase with a gap pass over other phrases, whose own branches have to go lower.
    """

    def __init__(self, taken: dict[int, int] | None = None) -> None:
        self._taken = dict(taken or {})

    def copy(self) -> Rows:
        return Rows(self._taken)

    def claim(self, row: int, words: int) -> int:
        """Take the first row, from this one down, that is free over these words."""
        while (taken := self._taken.get(row, 0)) & words:
            row += 1
        self._taken[row] = taken | words
        return row

    def seat(self, box: Box, row: int) -> None:
        """Put a label in a row claimed for it, and claim one for its branches or triangles."""
        box.row = row
        if box.node and box.node.daughters:
            box.branch_row = self.claim(row + 1, stretch(box.node.start, box.node.end))
