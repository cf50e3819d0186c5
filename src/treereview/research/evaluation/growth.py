"""How a grammar grows with its treebank, and how much smaller its equivalence classes make it.

Krotov and others 1998, figures 1 and 2; Dickinson 2006, figures 2 and 3. If four times the words
bring twice the rules, the exponent is 0.5: growth by the square root.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from treereview.grammar.compaction.collapsed_trees import NO_TOKEN, collapsed, collapsed_tokens
from treereview.grammar.compaction.redundant_rules import staged
from treereview.grammar.equivalence import three_step_classes
from treereview.grammar.heads import headless, learn_heads
from treereview.grammar.table import RuleTable
from treereview.progress import Progress
from treereview.treebank.arrays import Ints, Keys, bounds


@dataclass(frozen=True)
class PowerLaw:
    """rules = factor * words ** exponent"""

    factor: float
    exponent: float


@dataclass(frozen=True)
class Growth:
    """Each list has a figure for each stage."""

    trees: list[int]
    words: list[int]
    """Without empty elements."""
    rules: dict[str, list[int]]
    """For the grammars "raw" and "classes" and, after compaction, "collapsed" and "compacted"."""

    def law(self, grammar: str) -> PowerLaw | None:
        return power_law(self.words, self.rules[grammar])


@dataclass(frozen=True)
class Size:
    rules: int
    daughter_lists: int
    variations: int
    """The lists that have more than one mother."""


def growth(
    table: RuleTable, stages: int = 10, compact: bool = True, progress: Progress | None = None
) -> Growth:
    """Read the trees in their order, in so many equal parts."""
    trees = len(table.treebank)
    stages = min(stages, trees)
    ends = np.arange(1, stages + 1) * trees // stages
    end_nodes = table.treebank.tree_start[ends]
    nodes, start = table.index
    first_node = nodes[start[:-1]]
    classes = three_step_classes(table.grammar, table.scheme)
    first_of_class = np.full(len(classes.grammar), len(table.node_rule))
    np.minimum.at(first_of_class, classes.of_rule, first_node)
    rules: dict[str, list[int]] = {
        name: np.searchsorted(np.sort(first), end_nodes).tolist()
        for name, first in (("raw", first_node), ("classes", first_of_class))
    }
    if compact:
        rules |= _compaction(table, ends, progress)
    words = np.searchsorted(np.flatnonzero(table.is_overt), end_nodes)
    return Growth(ends.tolist(), words.tolist(), rules)


def _compaction(table: RuleTable, ends: Ints, progress: Progress | None) -> dict[str, list[int]]:
    """Collapsing loses the trees of one word, so the same stages end at lower numbers."""
    has_token = collapsed_tokens(table) != NO_TOKEN
    is_left = np.logical_or.reduceat(has_token, table.treebank.tree_start[:-1])
    trees_left = bounds(is_left.view(np.int8))[ends].tolist()
    stages = staged(collapsed(table), trees_left, progress=progress) if is_left.any() else []
    sizes = {0: (0, 0)} | {s.trees: (len(s.grammar), len(s.compacted)) for s in stages}
    return {
        "collapsed": [sizes[trees][0] for trees in trees_left],
        "compacted": [sizes[trees][1] for trees in trees_left],
    }


def power_law(words: Sequence[int], rules: Sequence[int]) -> PowerLaw | None:
    """Least squares on logarithmic axes. It takes two sizes of treebank that have rules.

    >>> round(power_law([100, 400, 1600], [30, 60, 120]).exponent, 6)
    0.5
    """
    points = [(x, y) for x, y in zip(words, rules, strict=True) if x and y]
    if len({x for x, _ in points}) < 2:
        return None
    x, y = np.log(points).T
    slope, intercept = np.polyfit(x, y, 1)
    return PowerLaw(float(np.exp(intercept)), float(slope))


def reduction_sizes(table: RuleTable) -> dict[str, Size]:
    """Figure 2 of Dickinson 2006: "original", "reduced" and, as in section 4.2, "endocentric".

    The endocentricity check looks at the rules as they are, since reduction can remove a possible
    head. A class is left if any of its rules passes.
    """
    grammar, scheme = table.grammar, table.scheme
    classes = three_step_classes(grammar, scheme)
    passes = ~headless(grammar, scheme.heads or learn_heads(grammar, scheme))
    reduced = classes.grammar.daughters_key
    return {
        "original": _size(grammar.daughters_key),
        "reduced": _size(reduced),
        "endocentric": _size(reduced[np.unique(classes.of_rule[passes])]),
    }


def _size(daughters_of_rules: Keys) -> Size:
    _, mothers = np.unique(daughters_of_rules, return_counts=True)
    return Size(len(daughters_of_rules), len(mothers), int(np.count_nonzero(mothers > 1)))
