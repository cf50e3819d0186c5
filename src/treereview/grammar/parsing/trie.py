"""The daughters of a grammar's rules as a tree of prefixes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treereview.grammar.grammar import Grammar
from treereview.treebank.arrays import Flags, Floats, Ints, bounds, ranges

NO_PREFIX = -1


@dataclass(frozen=True, eq=False)
class Trie:
    """Rules that start alike share their prefixes, whatever their mothers.

    So NP -> DT JJ NN and NX -> DT JJ JJ NN have five: DT, DT JJ, DT JJ NN, DT JJ JJ and
    DT JJ JJ NN. Prefixes are in order of length, and then of parent. Unary rules have none.
    """

    # One row for each prefix.
    parent: Ints
    """The prefix without its last daughter, or NO_PREFIX."""
    last: Ints
    """The category of its last daughter."""

    edge: list[int]
    """At n, how many prefixes have at most n daughters."""

    # One row for each rule, in order of prefix.
    rule: Ints
    """Its number in the grammar."""
    whole: Ints
    """The prefix that is all of its daughters."""

    def __len__(self) -> int:
        return len(self.parent)

    def up_to(self, length: int) -> int:
        """How many prefixes have at most this many daughters."""
        return self.edge[min(length, len(self.edge) - 1)]

    @classmethod
    def of(cls, grammar: Grammar, rules: Ints, longest: int) -> Trie:
        """For those of some rules that have from 2 to `longest` daughters."""
        rules = rules[(grammar.length[rules] > 1) & (grammar.length[rules] <= longest)]
        length, size = grammar.length[rules], len(grammar.categories)
        prefix = np.full(len(rules), NO_PREFIX)
        pairs, edge = [np.zeros(0, np.int64)], [0]
        for place in range(length.max(initial=0)):
            going = np.flatnonzero(length > place)
            daughter = grammar.daughter[grammar.start[rules[going]] + place]
            distinct, number = np.unique(prefix[going] * size + daughter, return_inverse=True)
            prefix[going] = edge[-1] + number
            pairs.append(distinct)
            edge.append(edge[-1] + len(distinct))
        parent, last = np.divmod(np.concatenate(pairs), size)
        order = np.argsort(prefix, kind="stable")
        return cls(parent, last, edge, rules[order], prefix[order])

    @cached_property
    def _first_child(self) -> Ints:
        return bounds(np.bincount(self.parent + 1, minlength=len(self) + 1))[1:]

    @cached_property
    def _first_rule(self) -> Ints:
        return bounds(np.bincount(self.whole, minlength=len(self)))

    def best_below(self, weight: Floats) -> Floats:
        """For each prefix, the highest weight of a rule that starts with it."""
        best = np.full(len(self), -np.inf)
        np.maximum.at(best, self.whole, weight[self.rule])
        for length in range(len(self.edge) - 1, 1, -1):
            level = slice(self.edge[length - 1], self.edge[length])
            np.maximum.at(best, self.parent[level], best[level].copy())
        return best

    def fitting(self, single: Flags, is_wide: Flags, prefixes: Flags, rules: Flags) -> Trie:
        """What could match somewhere in an input, of some prefixes and some of the grammar's rules.

        `single` says, for each place and category, whether the category can cover just that
        place. A category that `is_wide` is supposed to cover any two places or more.
        """
        reached = self._reached(single, is_wide, prefixes)
        numbers = self._first_rule[reached + 1] - self._first_rule[reached]
        rows = ranges(self._first_rule[reached], numbers)
        rows = rows[rules[self.rule[rows]]]

        # The prefixes of the rules that are left. The extra place stands for NO_PREFIX.
        is_kept = np.zeros(len(self) + 1, bool)
        is_kept[NO_PREFIX] = True
        climbing = self.whole[rows]
        while len(climbing := climbing[~is_kept[climbing]]):
            is_kept[climbing] = True
            climbing = self.parent[climbing]
        kept = reached[is_kept[reached]]
        number = np.empty(len(self) + 1, np.intp)
        number[kept], number[NO_PREFIX] = np.arange(len(kept)), NO_PREFIX
        edge = np.searchsorted(kept, self.edge).tolist()
        parent, whole = number[self.parent[kept]], number[self.whole[rows]]
        return Trie(parent, self.last[kept], edge, self.rule[rows], whole)

    def _reached(self, single: Flags, is_wide: Flags, prefixes: Flags) -> Ints:
        # A set of places is a number with a bit for each; Python's own, if 64 bits are too few.
        kind = np.int64 if len(single) < 62 else object
        everywhere = (2 << len(single)) - 1
        starts = np.array([1 << place for place in range(len(single))], kind) @ single
        wide_ends = is_wide.astype(kind) * everywhere

        level: Ints = np.arange(self.up_to(1))
        ends = np.full(len(level), everywhere, kind)  # Where each prefix's parent can end.
        reached = [level[:0]]
        while len(level):
            last = self.last[level]
            from_the_first = ends | -ends
            ends = (ends & starts[last]) << 1 | from_the_first << 2 & wide_ends[last]
            fits = np.flatnonzero((ends != 0) & prefixes[level])
            level = level[fits]
            reached.append(level)
            children = self._first_child[level + 1] - self._first_child[level]
            level, ends = ranges(self._first_child[level], children), ends[fits].repeat(children)
        return np.concatenate(reached)
