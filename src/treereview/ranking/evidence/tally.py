"""Counts by key, gathered a batch at a time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from treereview.treebank.arrays import Ints, Keys, locate


@dataclass(frozen=True)
class Tally:
    keys: Keys
    """Distinct, and sorted."""
    counts: Ints

    @classmethod
    def weighted(cls, keys: Keys, weights: Ints) -> "Tally":
        distinct, number = np.unique(keys, return_inverse=True)
        return cls(distinct, np.bincount(number, weights, len(distinct)).astype(np.int64))

    @classmethod
    def of(cls, batches: Iterable[Keys]) -> "Tally":
        keys = np.concatenate(list(batches))
        keys.sort()
        is_first = np.ones(len(keys) + 1, bool)
        np.not_equal(keys[1:], keys[:-1], out=is_first[1:-1])
        start: Ints = np.flatnonzero(is_first).astype(np.int32)
        return cls(keys[is_first[:-1]], start[1:] - start[:-1])

    def __getitem__(self, keys: Keys) -> Ints:
        """The count of each key; 0 for one that was never met."""
        if not len(self.keys):
            return np.zeros(len(keys), np.int64)
        found = locate(self.keys, keys)
        return np.where(found >= 0, self.counts[found], 0)
