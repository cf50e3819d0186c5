"""The lemma, XPOS and features of the words in view, in the rows that the arcs leave.

They stand under the words as far as there is room. A word of the rule that is left without them
gets a line of its own below, and the word in doubt always comes first.
"""

from dataclasses import replace

from treereview.render.canvas import Canvas
from treereview.render.cells import cell_len
from treereview.render.dependency.layout import Column, Setting, WordGrid
from treereview.render.dependency.words import Word, Words
from treereview.render.fitting import shorten
from treereview.render.lines import Drawing, Line, Role, Span, fitted, merged, width, wrap
from treereview.render.phrase.boxes import middle

_NAMED = {"lemma": "lemma", "xpos": "XPOS"}


def in_full(words: Words, listed: list[Word], cells: int) -> list[list[Line]]:
    """For each word a line, wrapped if need be. They line up if that wraps none."""
    rows = [_parts(words, word) for word in listed]
    widest = [max(map(width, column)) for column in zip(*rows, strict=True)]
    if sum(widest) <= cells:
        rows = [list(map(fitted, row[:-1], widest)) + row[-1:] for row in rows]
    return [wrap(merged(span for part in row for span in part), cells, 2) for row in rows]


def _parts(words: Words, word: Word) -> list[Line]:
    named = [
        [Span(f"  {_NAMED[field]} ", Role.FAINT), Span(getattr(word, field))]
        for field in words.fields
    ]
    features = Span(" ".join(word.features)) if word.features else Span("no features", Role.FAINT)
    return [[Span(word.text, Role.RULE_WORD)], *named, [Span("  "), features]]


class Analyses:
    """It widens the columns of a layout for what it will write, but never beyond `cells`."""

    def __init__(self, layout: WordGrid, setting: Setting, cells: int, rows: int) -> None:
        self._layout, self._setting, self._cells, self._rows = layout, setting, cells, rows
        words = self._words = layout.words
        doubted, fields = words.doubted, words.fields
        needed = len(in_full(words, [doubted], cells)[0])
        self._fields = fields if rows >= len(fields) + needed else ()
        self._whole: set[Word] = set()
        """The words that have everything under them."""
        self._has_features = False
        if self._fields != fields:
            return
        shown = sorted(layout.column_of, key=self._urgency)
        uncut = [word for word in shown if self._widen(word, "foot", self._basics(word))]
        room = rows - len(fields)
        for word in uncut:
            if len(word.features) <= room and self._widen(word, "features", word.features):
                self._whole.add(word)
            elif word is doubted:
                break
        if doubted not in self._whole:
            self._whole = {word for word in uncut if not word.features}
            for column in layout.columns:
                column.features = 0
        self._has_features = any(word.features for word in self._whole)

    def _urgency(self, word: Word) -> tuple[bool, bool, int]:
        doubted = self._words.doubted
        return word is not doubted, word not in self._words.rule, abs(word.place - doubted.place)

    def _basics(self, word: Word) -> list[str]:
        return [getattr(word, field) for field in self._fields]

    def _widen(self, word: Word, part: str, texts: list[str]) -> bool:
        """Make room in a word's column, if the picture then still fits."""
        column = self._layout.column_of[word]
        before, wanted = getattr(column, part), max(map(cell_len, texts), default=0)
        if wanted <= before:
            return True
        setattr(column, part, wanted)
        if self._layout.measure(self._setting) <= self._cells:
            return True
        setattr(column, part, before)
        return False

    def under(self, drawing: Drawing) -> Drawing:
        """Add them to the layout's picture, whose painting has settled where the words stand."""
        canvas = Canvas(len(self._fields) + max((len(w.features) for w in self._whole), default=0))
        for word, column in self._layout.column_of.items():
            self._write(canvas, word, column)
        lines = canvas.lines()
        words = self._words
        lacking = {words.doubted, *words.rule} - self._whole
        listed = sorted(lacking, key=lambda word: (word is not words.doubted, word.place))
        if self._fields != words.fields:
            listed = listed[:1]
        drawing = replace(drawing, lines=drawing.lines + lines)
        return with_list(drawing, words, listed, self._cells, self._rows - len(lines))

    def _write(self, canvas: Canvas, word: Word, column: Column) -> None:
        room = max(column.foot, min(column.cells, self._setting.word))
        texts = [shorten([text], room, self._words.ellipsis) for text in self._basics(word)]
        role = Role.PLAIN if word is self._words.doubted else Role.FAINT
        for row, text in enumerate(texts):
            canvas.write(row, column.stem - middle(cell_len(text)), text, role)
        if word in self._whole:
            for row, feature in enumerate(word.features, len(texts)):
                canvas.write(row, column.stem - middle(column.features), feature, role)
        elif self._has_features and word.features and self._is_clear(column):
            canvas.write(len(texts), column.stem, self._words.ellipsis[0], Role.FAINT)

    def _is_clear(self, column: Column) -> bool:
        """Whether no neighbour's features reach under a word."""
        return not any(
            -2 < column.stem - other.stem + middle(other.features) <= other.features
            for other in self._layout.columns
            if other.features
        )


def with_list(drawing: Drawing, words: Words, listed: list[Word], cells: int, rows: int) -> Drawing:
    """Put as many words in full under a picture as `rows` hold, and centre the two."""
    lines: list[Line] = []
    for entry in in_full(words, listed[: max(rows, 0)], cells):
        if len(lines) + len(entry) > rows:
            break
        lines += entry
    if not lines:
        return drawing
    excess = max(map(width, lines)) - max(map(width, drawing.lines))
    x, y = drawing.focus
    left = max(excess // 2, 0)
    # A picture that is wider than the pane opens at its focus, so the list has to be there.
    is_scrolled = max(map(width, drawing.lines)) > cells
    indent = max(min(x - cells // 2, -excess), 0) if is_scrolled else max(-excess // 2, 0)
    picture = [merged([Span(" " * left), *line]) for line in drawing.lines]
    gap: list[Line] = [[]] * (len(lines) < rows)
    below = [merged([Span(" " * indent), *line]) for line in lines]
    return Drawing(picture + gap + below, (x + left, y), drawing.complete)
