"""The common fragments of a treebank, ready to be looked up one occurrence at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from treereview.grammar.fragments.forest import Forest
from treereview.grammar.fragments.fragment import Fragment
from treereview.grammar.fragments.matching import matches
from treereview.grammar.fragments.mining import Counted, mine
from treereview.grammar.table import RuleTable
from treereview.treebank.arrays import Ints
from treereview.treebank.cache import Entry, fields

RULES, TOP, LEAST = 3, 50_000, 3
"""A common fragment has at most so many rules, is among so many, and occurs at least so often."""
MOST_NODES = 2_500_000
"""Of a larger treebank, an evenly spread sample of this size is counted."""
EXAMPLES = 10


@dataclass(frozen=True)
class Common:
    fragment: Fragment
    count: int
    examples: Ints
    """The roots of its first few occurrences in the reference."""


class FragmentIndex:
    """Making one takes seconds, unless it is in the cache. `checkpoint` may wait, or raise."""

    def __init__(
        self, table: RuleTable, reference: RuleTable, checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        checkpoint()
        self._known = known = Forest.of_table(reference)
        self._forest = known if reference is table else Forest.of_table(table)
        share = min(1, MOST_NODES / len(known.depth))
        trees = (
            np.linspace(0, len(known) - 1, max(round(share * len(known)), 1)).round().astype(int)
        )
        self.sample = len(trees) if len(trees) < len(known) else None
        """How many trees were counted, if not all."""

        def compute() -> Entry:
            counted = mine(known, RULES, TOP, lambda _: checkpoint(), trees=trees, least=LEAST)
            return {**fields(counted), "examples": _examples(counted, known, trees, checkpoint)}

        entry = dict(reference.remember(("fragments", len(trees)), compute))
        self._examples, self._counted = entry.pop("examples"), Counted(**entry)
        _ = self._counted.shorter_row, self._counted.known  # Now, rather than at the first key.

    def around(self, node: int) -> list[int]:
        """The numbers of the fragments that join a node's rule to others, commonest first."""
        forest, counted = self._forest, self._counted
        tree = int(forest.tree_of(np.array([node]))[0])
        first, end = forest.start[tree : tree + 2].tolist()
        rows: list[int] = []
        holds = None
        for (found, place), start in zip(
            matches(forest.grove(np.arange(first, end)), counted.known),
            counted.first_of_size,
            strict=False,
        ):
            if holds is None:
                holds = found.last == node - first
            else:
                holds = holds[found.before] | (found.last == node - first)
                rows += (start + place[holds]).tolist()
        return sorted(set(rows), key=lambda row: (-counted.count[row], row))

    def common(self, number: int) -> Common:
        examples = self._examples[number]
        fragment = self._counted.fragment(number, self._known)
        return Common(fragment, int(self._counted.count[number]), examples[examples >= 0])


def _examples(
    counted: Counted, forest: Forest, trees: Ints, checkpoint: Callable[[], None]
) -> Ints:
    """A row of roots for each fragment, filled up with -1."""
    examples = np.full((len(counted), EXAMPLES), -1, np.int32)
    filled = np.zeros(len(counted), np.intp)
    for grove in forest.groves(trees):
        checkpoint()
        sizes = zip(matches(grove, counted.known), counted.first_of_size, strict=False)
        for (found, place), start in sizes:
            order = np.lexsort((found.root, place))
            row, root = start + place[order], grove.node[found.root[order]]
            column = filled[row] + np.arange(len(row)) - np.searchsorted(row, row)
            fits = column < EXAMPLES
            examples[row[fits], column[fits]] = root[fits]
            filled += np.bincount(row, minlength=len(counted))
    return examples
