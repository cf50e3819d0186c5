"""Turning words and arcs into lines."""

from treereview.render.canvas import Canvas
from treereview.render.cells import cell_len
from treereview.render.dependency.layout import LEFT, Caption, Fan, Setting, WordGrid
from treereview.render.dependency.words import Word
from treereview.render.fitting import shorten
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Role
from treereview.render.phrase.boxes import middle

FOOT_ROWS = 3
"""Under the arcs are their arrowheads, the words, and the tags."""


def rows_needed(layout: WordGrid) -> int:
    """The height of a picture. The head's relation is always in it."""
    return FOOT_ROWS + layout.arcs.levels + (layout.words.head in layout.arcs.tops)


def attachment(word: Word, cells: int, ellipsis: str) -> str:
    """How a word depends on a governor that is not in view, as in "obj of carried"."""
    room = cells - cell_len(f"{word.relation} of ")
    if not word.governor or room < min(cell_len(word.governor.text), 4):
        return shorten([word.relation], cells, ellipsis)
    return f"{word.relation} of {shorten([word.governor.text], room, ellipsis)}"


def paint(layout: WordGrid, setting: Setting, size: tuple[int, int], glyphs: Glyphs) -> Drawing:
    """Draw the arcs and words for a pane of this width and height."""
    texts, arcs, head = layout.texts(setting), layout.arcs, layout.words.head
    sizes = [(cell_len(before), cell_len(word), cell_len(after)) for before, word, after in texts]
    width = layout.place(sizes, setting)
    # The top word's own relation gives way if it is the one row too many.
    has_top = head in arcs.tops or FOOT_ROWS + arcs.levels != size[1]
    arrow_row = arcs.levels + has_top
    canvas = Canvas(arrow_row + FOOT_ROWS)
    _words(canvas, layout, texts, arrow_row + 1)
    for fan in arcs.fans:
        _fan(canvas, layout, fan, arrow_row, glyphs)
    for word, fan, left, right in arcs.labels:
        if fan.side == LEFT:
            column = layout.column_of[left.word].stem + left.offset + 1 + setting.margin
        else:
            column = layout.column_of[right.word].stem + right.offset - setting.margin
            column -= cell_len(word.relation)
        role = Role.RULE_LABEL if fan.head is head else Role.LABEL
        canvas.write(arrow_row - fan.level, column, word.relation, role)
    for top in arcs.tops if has_top else ():
        stem, room = layout.column_of[top].stem, max(width, size[0])
        text = attachment(top, min(room, 2 * setting.word), glyphs.ellipsis)
        column = stem - middle(min(cell_len(top.relation), cell_len(text)))
        canvas.write(0, max(0, min(column, room - cell_len(text))), text, Role.LABEL)
        canvas.stem(range(1, arrow_row), stem, glyphs.light, Role.BRANCH)
        canvas.write(arrow_row, stem, glyphs.light.arrowhead, Role.BRANCH)
    own = layout.column_of[head]
    complete = [text.word for text in texts] == [word.text for word in layout.words.all]
    return Drawing(canvas.lines(), (own.stem - middle(own.tag), arrow_row + 2), complete)


def _words(canvas: Canvas, layout: WordGrid, texts: list[Caption], row: int) -> None:
    for column, (before, text, after) in zip(layout.columns, texts, strict=True):
        left = column.stem - middle(cell_len(text))
        # Folded words are plainer than those that the arcs join.
        folded_role = Role.WORD if column.in_rule else Role.FAINT
        canvas.write(row, left - cell_len(before), before, folded_role)
        canvas.write(row, left, text, Role.RULE_WORD if column.in_rule else Role.WORD)
        canvas.write(row, left + cell_len(text), after, folded_role)
        if column.word:
            role = Role.RULE_LABEL if column.word is layout.words.head else Role.LABEL
            canvas.write(row + 1, column.stem - middle(column.tag), column.word.tag, role)
        elif column.owner and cell_len(note := f"of {column.owner.text}") <= cell_len(after):
            canvas.write(row + 1, left, note, Role.FAINT)


def _fan(canvas: Canvas, layout: WordGrid, fan: Fan, arrow_row: int, glyphs: Glyphs) -> None:
    is_rule = fan.head is layout.words.head
    strokes = glyphs.heavy if is_rule else glyphs.light
    role = Role.RULE_BRANCH if is_rule else Role.BRANCH
    row = arrow_row - fan.level
    foot = layout.column_of[fan.head].stem + fan.side
    canvas.stem(range(row + 1, arrow_row + 1), foot, strokes, role)
    joints = {foot: strokes.middle}
    for word in fan.dependents:
        stem = layout.column_of[word].stem
        joints[stem] = strokes.middle
        canvas.stem(range(row + 1, arrow_row), stem, strokes, role)
        canvas.write(arrow_row, stem, strokes.arrowhead, role)
    joints[min(joints)], joints[max(joints)] = strokes.first, strokes.last
    canvas.bar(row, joints, strokes.across, role)
