"""A surface on which text and lines are put in any order."""

from operator import itemgetter

from treereview.render.cells import cell_len
from treereview.render.glyphs import Strokes
from treereview.render.lines import Line, Role, Span


class Canvas:
    """Rows of text over level bars. What is written on a bar breaks it, so a stem that
    passes a bar makes a crossing, which no joint looks like.

    >>> from treereview.render.lines import plain
    >>> canvas = Canvas(1)
    >>> canvas.bar(0, {0: "┌", 4: "┬", 6: "┐"}, "─", Role.BRANCH)
    >>> canvas.write(0, 2, "│", Role.BRANCH)
    >>> plain(canvas.lines()[0])
    '┌─│─┬─┐'
    """

    def __init__(self, rows: int) -> None:
        self._texts: list[list[tuple[int, str, Role]]] = [[] for _ in range(rows)]
        # For each row, the bars by their first column: the last column, the stroke, the role.
        self._bars: list[dict[int, tuple[int, str, Role]]] = [{} for _ in range(rows)]
        self._stems: list[tuple[range, int, Strokes, Role]] = []

    def write(self, row: int, column: int, text: str, role: Role) -> None:
        if text:
            self._texts[row].append((column, text, role))

    def stem(self, rows: range, column: int, strokes: Strokes, role: Role) -> None:
        self._stems.append((rows, column, strokes, role))

    def bar(self, row: int, joints: dict[int, str], stroke: str, role: Role) -> None:
        """Draw the joints in their columns, and a line from the first to the last."""
        self._bars[row][min(joints)] = (max(joints), stroke, role)
        self._texts[row] += [(column, joint, role) for column, joint in joints.items()]

    def has_bar(self, row: int, column: int) -> bool:
        return any(first <= column <= bar[0] for first, bar in self._bars[row].items())

    def lines(self) -> list[Line]:
        """The picture, without empty rows at its foot."""
        texts = [list(row) for row in self._texts]
        for rows, column, strokes, role in self._stems:
            for row in rows:
                differs = strokes.over != strokes.down and self.has_bar(row, column)
                texts[row].append((column, strokes.over if differs else strokes.down, role))
        lines = list(map(_line, texts, self._bars))
        while lines and not lines[-1]:
            lines.pop()
        return lines


def _line(texts: list[tuple[int, str, Role]], bars: dict[int, tuple[int, str, Role]]) -> Line:
    pieces: list[str] = []
    roles: list[Role] = []
    end, bar_end, stroke, bar_role = 0, -1, "", Role.PLAIN
    for column, text, role in sorted(texts, key=itemgetter(0)):
        if column > end:
            fill, fill_role = (stroke, bar_role) if column <= bar_end else (" ", Role.PLAIN)
            if roles and roles[-1] is fill_role:
                pieces[-1] += fill * (column - end)
            else:
                pieces.append(fill * (column - end))
                roles.append(fill_role)
        if roles and roles[-1] is role:
            pieces[-1] += text
        else:
            pieces.append(text)
            roles.append(role)
        end = column + cell_len(text)
        if column in bars:
            bar_end, stroke, bar_role = bars[column]
    return list(map(Span, pieces, roles))
