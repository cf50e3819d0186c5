"""A batch of trees as a pattern sees them, and the TGrep relations over all its nodes at once."""

from __future__ import annotations

import numpy as np

from treereview.treebank.arrays import Flags, Ints
from treereview.treebank.columns import NO_WORD
from treereview.treebank.labels import Notation
from treereview.treebank.sentence import HEAD
from treereview.treebank.shape import below, families, last_nodes, parents, tree_numbers
from treereview.treebank.treebank import Treebank

EXACT = frozenset(["<", ">", "<<", ">>", "$", "%", ".", ",", "$.", "%.", "$,", "%,"])
"""The operators for which `Forest.related` gives no node too many."""


class Forest:
    """Its nodes are not quite the treebank's.

    A word is a node under its tag, an outer bracket around a single tree is left out, and in a
    dependency tree the head word hangs straight under her phrase.
    """

    def __init__(self, treebank: Treebank, batch: slice) -> None:
        columns = treebank.columns
        depth, label, word = columns.depth[batch], columns.label[batch], columns.word[batch]
        mothers, sizes, _ = families(depth)
        is_blank = np.array([not text.strip() for text in columns.labels])[label]
        is_wrapper = np.zeros(len(depth), bool)
        is_wrapper[mothers[sizes == 1]] = True
        is_wrapper &= is_blank & (depth == 0)
        is_head = np.zeros(len(depth), bool)
        if treebank.notation is Notation.DEPENDENCY:
            is_head = np.array([text.endswith(f"\t{HEAD}") for text in columns.labels])[label]
        lost = columns.words.index("") if "" in columns.words else NO_WORD
        has_word = (word != NO_WORD) & (word != lost)

        # Each of the treebank's nodes may give one node for its label, and one for its word.
        kept = np.flatnonzero(np.column_stack([~(is_wrapper | is_head), has_word]))
        self.origin, is_word = kept >> 1, (kept & 1).astype(bool)
        """For each node, the one in the batch that it comes from."""
        self.name = np.where(is_word, word[self.origin] + len(columns.labels), label[self.origin])
        """An index into the treebank's labels, followed by its words."""
        depth = depth - is_wrapper[depth == 0][tree_numbers(depth)]
        self.depth = depth[self.origin] + (is_word & ~is_head[self.origin])
        self.tree = tree_numbers(self.depth)
        self.tree_start = np.append(np.flatnonzero(self.depth == 0), len(self))
        self._parent: Ints = parents(self.depth)
        self._last = last_nodes(self.depth)

    def __len__(self) -> int:
        return len(self.depth)

    def related(self, operator: str, others: Flags) -> Flags:
        """The nodes A for which `A operator B` may hold of some B among the others."""
        parent = self._parent
        has_mother: Flags = self.depth > 0
        if operator.startswith("<<"):
            so_far = np.cumsum(others)
            return np.asarray(so_far[self._last] > so_far)
        if operator.startswith(">>"):
            return has_mother & below(parent, others)[parent]
        if operator.startswith(">"):
            return has_mother & others[parent]
        if operator in (".", ","):
            return self._adjacent(others, precedes=operator == ".")
        if operator[0] in ".,":
            return np.isin(self.tree, self.tree[others])
        if operator[1:] in (".", ",") and operator[0] in "$%":
            return self._adjacent_sisters(others, precedes=operator[1] == ".")
        daughters = np.bincount(parent[others & has_mother], minlength=len(self))
        if operator.startswith("<"):
            return daughters > 0
        return has_mother & (daughters[parent] > others)

    def _adjacent(self, others: Flags, precedes: bool) -> Flags:
        is_terminal = self._last == np.arange(len(self))
        # The gaps between terminals are numbered, and no two trees share one.
        passed = np.cumsum(is_terminal) + self.tree
        start, end = passed - is_terminal, passed[self._last]
        ours, theirs = (end, start) if precedes else (start, end)
        return np.isin(ours, theirs[others], kind="table")

    def _adjacent_sisters(self, others: Flags, precedes: bool) -> Flags:
        following = np.minimum(self._last + 1, len(self) - 1)
        is_sister = (self.depth[following] == self.depth) & (following > self._last)
        left = np.flatnonzero(is_sister & (self.depth > 0))
        ours, theirs = (left, following[left]) if precedes else (following[left], left)
        related = np.zeros(len(self), bool)
        related[ours] = others[theirs]
        return related
