"""The scrolling list: its cursor, and which of its rows are in sight."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from treereview.render.lines import Line
from treereview.tui.widgets.pane import Content, Pane, more_lines


class ListPane(Pane):
    """A list says how many rows it has in `count`, and returns `listed` from `content`.

    Rows are known by their numbers. Only those in sight are drawn, so there can be millions.
    """

    has_tall_rows = False
    """Whether rows other than the cursor's can have several lines. If so, all rows are drawn."""
    turns_by_half = False
    """Whether a cursor that leaves the page comes back in its middle, rather than at its edge."""
    top = 0
    """The first row in sight or, with tall rows, the first line."""
    _cursor = 0

    def count(self) -> int:
        raise NotImplementedError

    def stops(self) -> Sequence[int]:
        """The rows that the cursor can be on."""
        return range(self.count())

    @property
    def cursor(self) -> int:
        """A list whose place is kept elsewhere overrides this."""
        return max(0, min(self._cursor, self.count() - 1))

    @cursor.setter
    def cursor(self, row: int) -> None:
        self._cursor = row

    def move(self, rows: int, columns: int = 0) -> None:
        self.step(rows)

    def step(self, rows: int) -> bool:
        """Move the cursor by so many stops. Returns whether there were enough."""
        stops = self.stops()
        place = bisect_left(stops, self.cursor) + rows
        if rows and stops:
            self.cursor = stops[max(0, min(place, len(stops) - 1))]
        return 0 <= place < len(stops)

    def mark(self, row: int) -> str:
        return self.look.glyphs.cursor if row == self.cursor else " "

    def in_sight(self, room: int) -> range:
        """Scroll to the cursor in a list without tall rows."""
        cursor, total = self.cursor, self.count()
        if self.turns_by_half and not self.top <= cursor < self.top + room:
            self.top = cursor - room // 2
        self.top = _scrolled(self.top, range(cursor, cursor + 1), room, total)
        return range(self.top, min(self.top + room, total))

    def listed(
        self,
        title: Line,
        draw: Callable[[int], list[Line]],
        height: int,
        *,
        above: Sequence[Line] = (),
        nothing: Sequence[Line] = (),
        status: Line | None = None,
        pinned: int = 0,
        follows_cursor: bool = True,
    ) -> Content:
        """Fill `height` with the fixed lines `above`, and then the rows, or else with `nothing`.

        `draw` gives the lines of a row. Without a `status`, the frame says what is out of sight.
        The last `pinned` tall rows do not scroll, and are left for the caller to place.
        """
        room, total = max(height - len(above), 1), self.count() - pinned
        cursor = self.cursor if follows_cursor else None
        lines: list[Line] = []
        selected = range(0)
        for row in range(total) if self.has_tall_rows else self.in_sight(room):
            drawn = draw(row)
            if row == cursor:
                selected = range(len(lines), len(lines) + len(drawn))
            lines += drawn
        if self.has_tall_rows:
            total = len(lines)
            first = self.top = _scrolled(self.top, selected, room, total)
        else:
            first = max(selected.stop - room, 0)
        shift = len(above) - first
        return Content(
            title,
            [*above, *(lines[first : first + room] or nothing)],
            more_lines(self.top, room, total) if status is None else status,
            range(selected.start + shift, selected.stop + shift),
        )


def _scrolled(top: int, wanted: range, height: int, total: int) -> int:
    """The first visible line, moved as little as it takes to show the wanted ones."""
    if wanted:
        top = min(max(top, wanted.stop - height), wanted.start)
    return max(0, min(top, total - height))
