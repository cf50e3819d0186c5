"""Small files of one format, read as if they were one, since array work has a price for each call.

A format leaves out each file that it might read otherwise alone, and each file with damage. Those
are then read alone, so no file bears on its neighbours.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from treereview.treebank.arrays import Ints, bounds
from treereview.treebank.columns import Columns, Part, Run, tree_numbers

_GAP = b"\n\n"


@dataclass(frozen=True)
class JoinedFiles:
    texts: Sequence[bytes]
    """One that is left out is empty."""

    @property
    def text(self) -> bytes:
        return _GAP.join(self.texts)

    @property
    def starts(self) -> Ints:
        """Where each file starts in `text`, and at last where another would."""
        return bounds(np.fromiter(map(len, self.texts), np.int64) + len(_GAP))

    def files_at(self, offsets: Ints) -> Ints:
        return np.searchsorted(self.starts, offsets, side="right") - 1

    def runs(self, parts: Iterable[Part], left_out: Iterable[int] = ()) -> list[Run | None]:
        """Share out what was read from `text`, with the lines and offsets of each tree's file."""
        parts = list(parts)
        is_read = np.fromiter(map(bool, self.texts), bool)
        damaged = np.array([skipped.start for part in parts for skipped in part.damage], np.int64)
        is_read[[*self.files_at(damaged), *left_out]] = False
        if not is_read.any():
            return [None] * len(self.texts)
        columns = Columns.concatenate([part.columns for part in parts])
        if not (is_kept := is_read[self.files_at(columns.start)]).all():
            columns = columns.select(is_kept[tree_numbers(columns.depth)])
        file = self.files_at(columns.start)
        lines = bounds(np.array([text.count(b"\n") for text in self.texts]) + len(_GAP))
        offset = self.starts[file]
        columns = replace(
            columns,
            line=(columns.line - lines[file]).astype(np.int32),
            start=columns.start - offset,
            end=columns.end - offset,
        )
        first_tree = np.searchsorted(file, np.arange(len(self.texts) + 1))
        first_node = np.append(np.flatnonzero(columns.depth == 0), len(columns.depth))[first_tree]
        trees, nodes = first_tree.tolist(), first_node.tolist()
        return [
            Run(columns, range(trees[n], trees[n + 1]), range(nodes[n], nodes[n + 1]))
            if was_read
            else None
            for n, was_read in enumerate(is_read.tolist())
        ]
