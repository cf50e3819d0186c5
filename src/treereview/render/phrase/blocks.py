"""Laying out a discontinuous tree with its words in order.

Each phrase is split into a block for every unbroken run of its words, as in Boyd (2007),
"Discontinuity Revisited". Blocks nest without crossing, so they are measured and placed like the
boxes of any other tree. A phrase then has its label over one of its own blocks, where nothing
else can be in the way, and branches that reach to all of them.

    (S (VP wake up) them)   is laid out as   (S (VP wake) them (VP up))
"""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from treereview.render.cells import cell_len
from treereview.render.coverage import runs, stretch
from treereview.render.phrase.boxes import Box, Measurer, middle, stem_over
from treereview.treebank.sentence import Node

LEGIBLE_CELLS = 4
"""In less room than this, an ellipsis says more than the start of a word."""


class _Block(NamedTuple):
    """A block, with the first and last of the closed blocks in it, counted from the left."""

    first: int
    last: int
    box: Box


class Blocks:
    """The blocks of the boxes in view, and the words of no box that stand among them."""

    def __init__(self, top: Box, mother: Box, measurer: Measurer, gap: int) -> None:
        self._measurer, self._shown = measurer, top.walk()
        self.strays: list[Box] = []
        """Words, or an ellipsis for them, that hang from nothing in view."""
        closed = self._closed(gap)
        closed += self._strays(top, mother, closed)
        closed.sort(key=lambda entry: entry[0])
        self._blocks: dict[Box | None, list[_Block]] = {}
        for place, (_, owner, block) in enumerate(closed):
            self._blocks.setdefault(owner, []).append(_Block(place, place, block))
        for box in reversed(self._shown):
            if box.daughters:
                self._blocks[box] = self._joined(box)
        outermost = sorted([*self._blocks[top], *self._blocks.get(None, [])])
        self.boxes = Box(None, "", 0, 0, daughters=[block.box for block in outermost]).walk()
        """All blocks, each before those inside it."""

    def settle(self) -> None:
        """Give each box in view the place of one of its blocks, once those are placed."""
        ellipsis = self._measurer.ellipsis
        for block in self.boxes:
            if block.inner < min(block.full, LEGIBLE_CELLS) and block.width >= len(ellipsis):
                block.words, block.inner = ellipsis, cell_len(ellipsis)
        for box in reversed(self._shown):
            blocks = [block.box for block in self._blocks[box]]
            roomy = [block for block in blocks if block.width >= box.label_width]
            roomy = roomy[:1] if _is_rules_daughter(box) else roomy
            if box.daughters:
                box.daughters.sort(key=lambda daughter: daughter.stem)
                centre = stem_over(box.daughters)
                stems = {block: _stem_in(block, box, centre) for block in roomy}
                home = min(roomy, key=lambda block: abs(stems[block] - centre))
                box.stem = stems[home]
            else:
                home = max(roomy, key=lambda block: block.label_width)
                box.stem = home.stem
                box.runs = blocks if box.node else []
            box.left, box.inner = home.left, home.width

    def _closed(self, gap: int) -> list[tuple[int, Box | None, Box]]:
        """The blocks of the closed boxes, each after its first word's place and its owner."""
        closed: list[tuple[int, Box | None, Box]] = []
        for box in self._shown:
            if not box.node:
                closed.append((box.place, box, replace(box)))
            elif not box.daughters:
                spans = list(runs(self._measurer.covered[box.node.index])) or [(0, 0)]
                blocks = [self._run(box, start, end) for start, end in spans]
                room = box.inner - gap * (len(blocks) - 1)
                blocks_left = len(blocks)
                for block in sorted(blocks, key=lambda block: block.full):
                    share = block.full if box.inner >= box.full else max(0, room) // blocks_left
                    block.inner = min(block.full, share)
                    room, blocks_left = room - block.inner, blocks_left - 1
                longest = max(blocks, key=lambda block: block.full)
                home = blocks[0] if _is_rules_daughter(box) else longest
                home.label_width = max(box.label_width, home.label_width)
                closed += [(span[0], box, each) for span, each in zip(spans, blocks, strict=True)]
        return closed

    def _strays(
        self, top: Box, mother: Box, closed: list[tuple[int, Box | None, Box]]
    ) -> list[tuple[int, Box | None, Box]]:
        """Blocks for the words left out. An ellipsis for sisters serves for those around it."""
        assert top.node and mother.node
        hidden = stretch(top.node.start, top.node.end)
        for _, box, _ in closed:
            if box and box.node:
                hidden &= ~self._measurer.covered[box.node.index]
        omissions = {place: block for place, _, block in closed if not block.node}
        places = sorted(omissions)
        found: list[tuple[int, Box | None, Box]] = []
        for start, end in runs(hidden):
            among = places[bisect_left(places, start) : bisect_left(places, end)]
            stray = self._run(top, start, end)
            stray.in_rule, stray.inner = False, self._measurer.stray(start, end, mother.node)
            if not among:
                found.append((start, None, stray))
                self.strays.append(stray)
            elif mother.node.start < start < mother.node.end:
                host = omissions[among[0]]
                host.node, host.inner, host.full = stray.node, stray.inner, stray.full
                self.strays.append(host)
        return found

    def _run(self, box: Box, start: int, end: int) -> Box:
        """A block with no label and, as yet, no room for its words."""
        assert box.node
        node = Node("", daughters=box.node.daughters, start=start, end=end)
        full = self._measurer.cells(start, end)
        least = max(1, min(full, len(self._measurer.ellipsis)))
        return Box(node, "", least, box.level, box.in_rule, full=full)

    def _joined(self, box: Box) -> list[_Block]:
        """Gather the daughters' blocks that adjoin. One of them has room for the label."""
        joined: list[_Block] = []
        for first, last, part in sorted(b for each in box.daughters for b in self._blocks[each]):
            if joined and joined[-1].last + 1 == first:
                first, _, block = joined.pop()
            else:
                block = Box(None, "", 0, box.level)
            block.daughters.append(part)
            joined.append(_Block(first, last, block))
        longest = max(joined, key=lambda block: block.last - block.first)
        (joined[0] if _is_rules_daughter(box) else longest).box.label_width = box.label_width
        return joined


def _is_rules_daughter(box: Box) -> bool:
    """Such a label stands over its first words, so that the labels read as the rule does."""
    return box.in_rule and box.level == 1


def _stem_in(block: Box, box: Box, centre: int) -> int:
    """The column of a block that suits a phrase's stem, which would best be at `centre`."""
    first, last = box.daughters[0].stem, box.daughters[-1].stem
    left = block.left + middle(box.label_width)
    right = left + block.width - box.label_width
    if block.left <= first and last < block.left + block.width:
        return centre
    own = [each.stem for each in box.daughters if 0 <= each.stem - block.left < block.width]
    if own and not own[0] <= centre <= own[-1]:
        return min(own, key=lambda stem: abs(stem - centre))
    return centre if centre in own else max(left, min(centre, right))
