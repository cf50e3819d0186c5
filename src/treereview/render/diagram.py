"""A tree diagram that is centred on one rule and fitted to a pane."""

from math import ceil

from treereview.render.boxes import LEVEL_ROWS, Box, Measurer, shown_root
from treereview.render.folding import ROOMY_CELLS, View
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.layout import label_column, measure, place, write_words
from treereview.render.lines import Drawing
from treereview.render.painting import paint
from treereview.treebank.sentence import Node, Sentence

__all__ = ["Drawing", "draw"]

WIDE_GAP, NARROW_GAP = 2, 1
UNFOLD_SHARES = (1 / 8, 1 / 5, 1 / 3, 1 / 2, 1)
"""The share of the nodes still hidden that each step of unfolding shows."""
UNFOLD_LEAST = 4


def draw(
    sentence: Sentence,
    node: Node,
    width: int,
    height: int,
    unfold: int = 0,
    glyphs: Glyphs = UNICODE,
) -> Drawing:
    """Draw the rule whose mother is `node`, with as much of the tree around it as fits.

    The mother and all her daughters are always shown, even if their labels overflow the width.
    `unfold=-1` shows nothing else. Each step above 0 shows more than fits; 5 shows everything.

    >>> from treereview.render.lines import plain
    >>> rows = [(0, "NP", None, 0), (1, "DT", "a", 0), (1, "NN", "tree", 0)]
    >>> sentence = Sentence.from_rows(rows)
    >>> for line in draw(sentence, sentence.root, 20, 7).lines:
    ...     print(plain(line))
      NP
    ┏━┻━━┓
    DT   NN
    a   tree
    """
    measurer = Measurer(sentence, glyphs.ellipsis)
    root = shown_root(sentence, node)
    size = len(sentence.nodes) - root.index
    view = _whole_view(measurer, root, node, size, width, height) if unfold >= 0 else None
    if view is None:
        view = _local_view(measurer, root, node, width)
        if unfold >= 0:
            view.fill(width, height)
        for share in UNFOLD_SHARES[: max(unfold, 0)]:
            view.grow(max(UNFOLD_LEAST, ceil(share * (size - view.shown))))
        if unfold > 0:
            _loosen(view)

    boxes = view.top.walk()
    closed = _closed(boxes)
    write_words(closed, _spare_cells(boxes, view.gap, width, squeeze=unfold <= 0), measurer)
    place(boxes, view.gap)
    return Drawing(
        lines=paint(boxes, height, glyphs),
        focus=(label_column(view.mother), -LEVEL_ROWS * view.top.level),
        complete=view.shown == size and all(box.inner >= box.full for box in closed),
    )


def _whole_view(
    measurer: Measurer, root: Node, mother: Node, size: int, width: int, height: int
) -> View | None:
    """The whole tree, if it fits."""
    if measurer.cells(root.start, root.end) > width:
        return None
    view = View(measurer, root, mother, NARROW_GAP)
    view.grow(size)
    boxes = view.top.walk()
    if max(box.end_row for box in boxes) - LEVEL_ROWS * view.top.level > height:
        return None
    for box in _closed(boxes):
        box.inner = box.full
    for view.gap in (WIDE_GAP, NARROW_GAP):
        if measure(boxes, view.gap) <= width:
            return view
    return None


def _local_view(measurer: Measurer, root: Node, mother: Node, width: int) -> View:
    """The rule alone, set closely if wide gaps would leave no room for her parent."""
    view = View(measurer, root, mother, WIDE_GAP)
    for_parent = 0 if mother is root else 2 * (len(measurer.ellipsis) + WIDE_GAP)
    if view.top.width + for_parent <= width:
        return view
    return View(measurer, root, mother, NARROW_GAP)


def _loosen(view: View) -> None:
    """Stop being sparing with words, since an unfolded view scrolls anyway."""
    view.gap = WIDE_GAP
    for box in _closed(view.top.walk()):
        box.inner = min(box.full, ROOMY_CELLS) if box.folded else box.full


def _spare_cells(boxes: list[Box], gap: int, width: int, squeeze: bool) -> int:
    """The width left for more words. If only the labels fit, the words start from nothing."""
    spare = width - measure(boxes, gap)
    if spare < 0 and squeeze:
        closed = _closed(boxes)
        if sum(box.label_width + gap for box in closed) - gap <= width:
            for box in closed:
                box.inner = 0
            spare = width - measure(boxes, gap)
    return max(spare, 0)


def _closed(boxes: list[Box]) -> list[Box]:
    return [box for box in boxes if box.node and not box.daughters]
