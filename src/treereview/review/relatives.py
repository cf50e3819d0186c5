"""The rules that a rule is best judged beside: similar ones, its class, and other mothers."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from treereview.grammar.equivalence import Reduction, reduction
from treereview.grammar.rule import Rule
from treereview.grammar.similarity import Neighbour, Neighbourhood
from treereview.grammar.table import RuleTable
from treereview.ranking.ranker import Ranker
from treereview.treebank.arrays import Ints, Keys


@dataclass(frozen=True)
class Family:
    """Rules are given by their numbers in the reference grammar, commonest first."""

    rule: Rule
    similar: list[Neighbour]
    farther: list[Neighbour]
    reduction: Reduction
    members: Ints
    """The class, with the rule itself if the reference has it."""
    same_daughters: Ints
    same_reduced: Ints
    """Other mothers over the same daughters, and over other lists that reduce alike."""


class Relatives:
    def __init__(self, ranker: Ranker) -> None:
        self.table, self.reference = ranker.table, ranker.reference
        self._neighbourhood = Neighbourhood(self.reference.grammar)
        self._remembered, self._nearest = lru_cache(8)(self._family), 5

    @cached_property
    def _class_keys(self) -> Keys:
        return self.reference.reduced_keys(self.table.scheme)

    def reduction(self, number: int) -> Reduction:
        grammar = self.table.grammar
        daughters = grammar.daughter[grammar.start[number] : grammar.start[number + 1]].tolist()
        bare = [grammar.bare[daughter] for daughter in daughters]
        return reduction(grammar.rule(number).daughters, bare, self.table.scheme)

    def of(self, number: int, nearest: int = 5) -> Family:
        self._nearest = nearest
        return self._remembered(number, nearest)

    def prepare(self, number: int) -> None:
        """Work out a family that is likely to be asked for next."""
        self._remembered(number, self._nearest)

    def _family(self, number: int, nearest: int) -> Family:
        grammar, rule = self.reference.grammar, self.table.grammar.rule(number)
        near = self._neighbourhood.around(rule, nearest)
        steps = self.reduction(number)
        alike = np.flatnonzero(self._class_keys == grammar.list_key(steps.collapsed))
        alike = alike[np.argsort(-grammar.count[alike], kind="stable")]
        own_mother = self.table.grammar.category_key[self.table.grammar.mother[number]]
        same_mother = grammar.category_key[grammar.mother[alike]] == own_mother
        same_list = grammar.daughters_key[alike] == self.table.grammar.daughters_key[number]
        return Family(
            rule,
            similar=[neighbour for neighbour in near if neighbour.edits == 1],
            farther=[neighbour for neighbour in near if neighbour.edits > 1],
            reduction=steps,
            members=alike[same_mother],
            same_daughters=alike[~same_mother & same_list],
            same_reduced=alike[~same_mother & ~same_list],
        )


def examples(table: RuleTable, nodes: Ints) -> Ints:
    """Some nodes in the order in which they serve as examples: short sentences first."""
    start = table.treebank.tree_start
    trees = table.treebank.trees_of(nodes)
    return nodes[np.argsort(start[trees + 1] - start[trees], kind="stable")]
