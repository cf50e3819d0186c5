"""Turning placed boxes into lines."""

from rich.cells import cell_len

from treereview.render.boxes import LEVEL_ROWS, Box
from treereview.render.glyphs import Glyphs, Strokes
from treereview.render.layout import label_column, middle
from treereview.render.lines import Line, Role, Span

BASELINE_ROWS = 11
"""In a diagram up to this tall the words share the last row, where they read as a sentence.

In a taller one they would be too far from their tags, so each hangs right under its own.
"""


class Canvas:
    """Rows of text, each written from left to right."""

    def __init__(self, rows: int) -> None:
        self.lines: list[Line] = [[] for _ in range(rows)]
        self._ends = [0] * rows

    def write(self, row: int, column: int, text: str, role: Role) -> None:
        line = self.lines[row]
        if column > self._ends[row]:
            line.append(Span(" " * (column - self._ends[row])))
        line.append(Span(text, role))
        self._ends[row] = column + cell_len(text)


def paint(boxes: list[Box], height: int, glyphs: Glyphs) -> list[Line]:
    """Draw a walk of placed boxes for a pane of this height."""
    above = -LEVEL_ROWS * boxes[0].level
    rows = above + max(box.end_row for box in boxes if not box.daughters)
    if rows - 1 == height == 2 * LEVEL_ROWS:
        rows = height  # the local tree just fits without its triangles
    on_baseline = rows <= min(height, BASELINE_ROWS)
    canvas = Canvas(rows)
    for box in boxes:
        row = above + LEVEL_ROWS * box.level
        role = Role.RULE_LABEL if box.in_rule and box.level <= 1 else Role.LABEL
        canvas.write(row, label_column(box), box.label, role)
        if box.daughters:
            is_rule = box.in_rule and box.level == 0
            branches = _branches(box, glyphs.heavy if is_rule else glyphs.light)
            role = Role.RULE_BRANCH if is_rule else Role.BRANCH
            canvas.write(row + 1, box.daughters[0].stem, branches, role)
        elif box.words:
            word_row = (rows if on_baseline else above + box.end_row) - 1
            for between in range(row + 1, word_row):
                mark = glyphs.triangle if between == row + 1 and box.folded else glyphs.light.down
                canvas.write(between, box.stem, mark, Role.BRANCH)
            role = Role.RULE_WORD if box.in_rule else Role.WORD
            canvas.write(word_row, box.stem - middle(box.inner), box.words, role)
    while not canvas.lines[-1]:
        canvas.lines.pop()
    return canvas.lines


def _branches(box: Box, strokes: Strokes) -> str:
    """The line that joins a mother to her daughters, from the first one's stem to the last's."""
    if len(box.daughters) == 1:
        return strokes.down
    stems = [daughter.stem - box.daughters[0].stem for daughter in box.daughters]
    cells = [strokes.across] * (stems[-1] + 1)
    for stem in stems:
        cells[stem] = strokes.middle
    cells[0], cells[-1] = strokes.first, strokes.last
    own = box.stem - box.daughters[0].stem
    cells[own] = strokes.cross if own in stems else strokes.mother
    return "".join(cells)
