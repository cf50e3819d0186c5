"""Compaction of a grammar while its treebank is read (Krotov and others 1998, section 5).

The rules of the first tenth are compacted; those of the second tenth are added to what is left,
which is compacted again; and so on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from treereview.grammar.compaction.compacting import fully_compacted, only
from treereview.grammar.grammar import Grammar
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.progress import Progress, part_of

Compaction = Callable[[Grammar, Progress | None], Grammar]


@dataclass(frozen=True)
class Stage:
    trees: int
    """How many have been read so far."""
    grammar: Grammar
    """All of their rules."""
    compacted: Grammar


def staged(
    table: RuleTable,
    stages: int | Sequence[int] = 10,
    compact: Compaction = fully_compacted,
    progress: Progress | None = None,
) -> list[Stage]:
    """`stages` is how many there are, of equally many trees, or the trees read by the end of each.

    No stage is without trees, so a small treebank may have fewer. A rule's count is always that
    in all the trees so far, even if it was dropped and has come back.
    """
    grammar, trees = table.grammar, len(table.treebank)
    if isinstance(stages, int):
        number = min(stages, trees)
        stages = [trees * stage // number for stage in range(1, number + 1)]
    ends = sorted({min(end, trees) for end in stages if end > 0})
    count, kept = np.zeros(len(grammar), np.int64), np.zeros(len(grammar), bool)
    found: list[Stage] = []
    for first, end in zip([0, *ends], ends, strict=False):
        rules = table.node_rule[slice(*table.treebank.tree_start[[first, end]])]
        new = np.bincount(rules[rules != NO_RULE], minlength=len(grammar))
        count = count + new
        so_far = replace(grammar, count=count)
        report = part_of(progress, first / ends[-1], (end - first) / ends[-1])
        compacted = compact(only(so_far, kept | (new > 0)), report)
        kept = compacted.numbers(grammar.key) >= 0
        found.append(Stage(end, only(so_far, count > 0), compacted))
    return found
