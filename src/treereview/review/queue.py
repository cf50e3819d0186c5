"""The list of rules in front of the reviewer, and the place in it."""

import numpy as np

from treereview.treebank.arrays import Flags, Ints


class Queue:
    """A filter is applied when it is set, so a verdict never pulls a rule from under the cursor."""

    def __init__(self, order: Ints) -> None:
        self._order = order
        self._shown: Flags = np.ones(len(order), bool)
        self.rules: Ints = order
        self._cursor = 0
        self.visit = object()
        """Renewed with each change of rule, so that a rule that is come back to starts afresh."""

    def __len__(self) -> int:
        return len(self.rules)

    @property
    def cursor(self) -> int:
        return self._cursor

    @cursor.setter
    def cursor(self, row: int) -> None:
        if row != self._cursor:
            self._cursor, self.visit = row, object()

    @property
    def current(self) -> int:
        return int(self.rules[self.cursor])

    def arrange(self, order: Ints | None = None, shown: Flags | None = None) -> None:
        """Sort or filter, staying on the current rule if it is still shown."""
        current = self.current
        self._order = self._order if order is None else order
        self._shown = self._shown if shown is None else shown
        self.rules = self._order[self._shown[self._order]]
        self._cursor = int(np.argmax(self.rules == current))
        if self.current != current:
            self.visit = object()

    def reorder_ahead(self, order: Ints, is_done: Flags) -> None:
        """Put the open rules below the cursor in a new order. No other rule changes its row."""
        rank = np.argsort(order)
        ahead = np.arange(len(order)) > np.argmax(self._order == self.current)
        reordered = self._order.copy()
        for visible in (self._shown[self._order], ~self._shown[self._order]):
            slots = np.flatnonzero(ahead & visible & ~is_done[self._order])
            reordered[slots] = order[np.sort(rank[self._order[slots]])]
        self.arrange(order=reordered)

    def move(self, rows: int) -> None:
        self.cursor = min(max(self.cursor + rows, 0), len(self) - 1)

    def go_to(self, rule: int) -> None:
        """Go to a rule, showing it even if the filter would not."""
        if not self._shown[rule]:
            self._shown[rule] = True
            self.arrange()
        self.cursor = int(np.argmax(self.rules == rule))

    def go_to_open(self, is_done: Flags, start: int) -> bool:
        """Go to the first rule from `start` on that is not done, wrapping around at the end."""
        open_rows = np.flatnonzero(~is_done[self.rules])
        if len(open_rows):
            self.cursor = int(open_rows[np.searchsorted(open_rows, start) % len(open_rows)])
        return bool(len(open_rows))
