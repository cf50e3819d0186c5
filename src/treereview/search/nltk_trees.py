"""Trees for nltk.tgrep to walk."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from treereview.search.hits import Checkpoint
from treereview.tuning import without_statistics

with without_statistics():
    from nltk.tree import Tree

Position = tuple[int, ...]


class LinkedTree(Tree):  # type: ignore[misc]
    """What TGrep needs of a ParentedTree, quicker to build and without recursion.

    A word is a node with no daughters, so that it too has a mother and neighbours.
    """

    def __init__(self, label: str, mother: LinkedTree | None, checkpoint: Checkpoint) -> None:
        self._label, self._mother, self._checkpoint = label, mother, checkpoint
        self._index = 0
        if mother is not None:
            self._index = len(mother)
            mother.append(self)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self is other

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int | slice):
            return list.__getitem__(self, index)
        node = self
        for step in index:
            node = list.__getitem__(node, step)
        return node

    # Nested relations can make one node take very long, and all pass through these two.

    def parent(self) -> LinkedTree | None:
        self._checkpoint()
        return self._mother

    def treepositions(self) -> list[Position]:
        self._checkpoint()
        positions: list[Position] = []
        waiting: list[tuple[Position, LinkedTree]] = [((), self)]
        while waiting:
            position, node = waiting.pop()
            positions.append(position)
            waiting += [((*position, daughter._index), daughter) for daughter in node][::-1]
        return positions

    def treeposition(self) -> Position:
        node, steps = self, []
        while node._mother is not None:
            steps.append(node._index)
            node = node._mother
        return tuple(reversed(steps))

    def root(self) -> LinkedTree:
        node = self
        while node._mother is not None:
            node = node._mother
        return node

    def parent_index(self) -> int:
        return self._index

    def left_sibling(self) -> LinkedTree | None:
        return self._sister(self._index - 1)

    def right_sibling(self) -> LinkedTree | None:
        return self._sister(self._index + 1)

    def _sister(self, index: int) -> LinkedTree | None:
        mother = self._mother
        return mother[index] if mother is not None and 0 <= index < len(mother) else None


def linked(rows: Iterable[tuple[int, str]], checkpoint: Checkpoint) -> list[LinkedTree]:
    """The nodes of a tree, from the depth and the name of each, mother first."""
    nodes: list[LinkedTree] = []
    path: list[LinkedTree] = []
    for depth, name in rows:
        node = LinkedTree(name, path[depth - 1] if depth else None, checkpoint)
        path[depth:] = [node]
        nodes.append(node)
    return nodes
