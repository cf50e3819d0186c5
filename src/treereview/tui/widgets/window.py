"""A view onto a drawing that may be larger than the room it has."""

from treereview.render.lines import Drawing, Line, Span, shifted, width

SIDES = ("left", "up", "right", "down")
_STEP_COLUMNS = 12


class Window:
    def __init__(self) -> None:
        self._subject: object = None
        self._left = self._top = 0
        self.beyond: tuple[str, ...] = ()
        """The sides on which there is more."""
        self.complete = False

    def move(self, rows: int, columns: int) -> None:
        self._top += rows
        self._left += columns * _STEP_COLUMNS

    def show(
        self,
        subject: object,
        above: list[Line],
        drawing: Drawing,
        size: tuple[int, int],
        centred: bool,
    ) -> list[Line]:
        """Fill `size` with some fixed lines and the drawing. A new subject starts at its focus."""
        columns, rows = size
        if above and len(above) + len(drawing.lines) < rows:
            above = [*above, []]
        room = max(rows - len(above), 0)
        wide, tall = max(map(width, drawing.lines), default=0), len(drawing.lines)
        if self._subject != (subject, size):
            x, y = drawing.focus
            self._left, self._top = x - columns // (2 if centred else 3), y - room // 3
            self._subject = subject, size
        left = self._left = max(0, min(self._left, wide - columns))
        top = self._top = max(0, min(self._top, tall - room))
        self.complete = drawing.complete
        more = left, top, wide > left + columns, tall > top + room
        self.beyond = tuple(side for side, hidden in zip(SIDES, more, strict=True) if hidden)
        margin = Span(" " * ((columns - wide) // 2 if centred else 0))
        lines = above + [[margin, *shifted(line, left)] for line in drawing.lines[top : top + room]]
        return [*lines, *[[]] * rows][:rows]
