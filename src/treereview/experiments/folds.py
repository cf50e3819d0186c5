"""Cut a treebank's trees into folds, the same way for every experiment."""

import numpy as np

from treereview.treebank.arrays import Ints


def fold_numbers(trees: int, folds: int, seed: int | None = None) -> Ints:
    """The fold of each tree. A fold is a run of trees or, with a seed, random trees.

    >>> fold_numbers(5, 2).tolist()
    [0, 0, 0, 1, 1]
    """
    fold: Ints = np.arange(trees) * folds // trees
    if seed is None:
        return fold
    # Unlike NumPy's shuffles, the raw stream is promised to stay the same in later releases.
    return fold[np.argsort(np.random.PCG64(seed).random_raw(trees), kind="stable")]
