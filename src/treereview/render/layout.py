"""Sharing out the width: which words each box shows, and the columns where it stands."""

from rich.cells import cell_len

from treereview.render.boxes import Box, Measurer
from treereview.render.shortening import shorten


def measure(boxes: list[Box], gap: int) -> int:
    """Size open boxes from the closed ones and return the total. `boxes` is a walk of the top."""
    for box in reversed(boxes):
        if box.daughters:
            box.inner = sum(daughter.width + gap for daughter in box.daughters) - gap
    return boxes[0].width


def write_words(closed: list[Box], spare: int, measurer: Measurer) -> None:
    """Put words in closed boxes, and spare cells where they are lacking: the rule's first."""
    for in_rule in (True, False):
        group = [box for box in closed if box.in_rule is in_rule]
        # The least needy go first, so what they leave of their share passes to the others.
        group.sort(key=lambda box: (box.full - box.width) / _claim(box))
        claims = sum(map(_claim, group))
        for box in group:
            spare -= _write(box, spare * _claim(box) // claims, measurer)
            claims -= _claim(box)
        # Words come whole, so shares are seldom used up. Together the remains may hold another.
        for box in group:
            if spare and box.inner < box.full:
                spare -= _write(box, spare, measurer)


def _claim(box: Box) -> int:
    """A word cut in two loses more than a phrase that is short of a word."""
    return 1 if box.folded else 3


def _write(box: Box, extra: int, measurer: Measurer) -> int:
    """Fill a box with words, widening it by up to `extra` cells. Return how many it took."""
    assert box.node
    before = box.width
    box.words = shorten(measurer.words(box.node), before + extra, measurer.ellipsis)
    box.inner = cell_len(box.words)
    return max(0, box.width - before)


def place(boxes: list[Box], gap: int) -> None:
    """Set the left edge and the stem of every box."""
    measure(boxes, gap)
    for box in boxes:
        left = box.left + middle(box.width) - middle(box.inner)
        for daughter in box.daughters:
            daughter.left = left
            left += daughter.width + gap
    for box in reversed(boxes):
        box.stem = stem_over(box.daughters) if box.daughters else box.left + middle(box.width)


def stem_over(daughters: list[Box]) -> int:
    centre = (daughters[0].stem + daughters[-1].stem) // 2
    # A stem that just misses a daughter's looks like a mistake.
    near = (each.stem for each in daughters[1:-1] if abs(each.stem - centre) <= 2)
    return min(near, key=lambda stem: abs(stem - centre), default=centre)


def label_column(box: Box) -> int:
    """Where a label starts: centred on its stem as far as its box allows."""
    centred = box.stem - middle(box.label_width)
    return max(box.left, min(centred, box.left + box.width - box.label_width))


def middle(cells: int) -> int:
    return max(0, cells - 1) // 2
