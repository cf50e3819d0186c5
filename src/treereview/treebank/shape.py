"""The shape of trees, worked out from nothing but the depth of each node.

Nodes are listed mother first, tree after tree. A root has depth 0.
"""

import numpy as np

from treereview.treebank.arrays import Flags, Ints


def families(depth: Ints) -> tuple[Ints, Ints, Ints]:
    """Group the nodes by mother.

    Returns the mothers, how many daughters each has, and the daughters, family after family.

    >>> [column.tolist() for column in families(np.array([0, 1, 2, 1]))]
    [[0, 1], [2, 1], [1, 3, 2]]
    """
    # Level by level, sisters stand side by side, and the eldest follows her mother in the tree.
    daughters = np.argsort(depth, kind="stable")[np.count_nonzero(depth == 0) :]
    is_eldest = np.zeros(len(depth), bool)
    is_eldest[1:] = depth[1:] > depth[:-1]
    eldest = np.flatnonzero(is_eldest[daughters])
    return daughters[eldest] - 1, np.diff(eldest, append=len(daughters)), daughters


def parents(depth: Ints) -> Ints:
    """Each node's mother. A root is given as her own."""
    mothers, sizes, daughters = families(depth)
    parent = np.arange(len(depth))
    parent[daughters] = np.repeat(mothers, sizes)
    return parent


def last_nodes(depth: Ints) -> Ints:
    """For each node, the last one under it; a leaf is its own."""
    mothers, sizes, daughters = families(depth)
    last = np.arange(len(depth))
    last[mothers] = daughters[np.cumsum(sizes) - 1]
    while not np.array_equal(further := last[last], last):
        last = further
    return last


def below(parent: Ints, marked: Flags) -> Flags:
    """The marked nodes and everything under them."""
    while True:
        wider = marked | marked[parent]
        if np.count_nonzero(wider) == np.count_nonzero(marked):
            return marked
        marked = wider


def survivors(parent: Ints, is_leaf: Flags, removed: Flags) -> Flags:
    """The nodes that are left once `removed` go, with what they hold and what they leave empty."""
    kept = ~below(parent, removed)
    has_mother = parent != np.arange(len(parent))
    daughters_left = np.bincount(parent[kept & has_mother], minlength=len(parent))
    emptied = np.flatnonzero(kept & ~is_leaf & (daughters_left == 0))
    while len(emptied):
        kept[emptied] = False
        mothers = parent[emptied[has_mother[emptied]]]
        np.subtract.at(daughters_left, mothers, 1)
        emptied = np.array(sorted(set(mothers[daughters_left[mothers] == 0].tolist())), np.intp)
    return kept


def tree_numbers(depth: Ints) -> Ints:
    """The tree that each node belongs to."""
    numbers: Ints = np.cumsum(depth == 0, dtype=np.int32) - 1
    return numbers
