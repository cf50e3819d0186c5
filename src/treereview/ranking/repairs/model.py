"""The counts that probabilities are made of."""

from collections import Counter
from itertools import pairwise

import numpy as np

from treereview.grammar.rule import Rule
from treereview.ranking.evidence.facts import Facts
from treereview.ranking.repairs.usage import Usage
from treereview.treebank.cache import Entry
from treereview.treebank.labels import Notation
from treereview.treebank.sentence import HEAD

Pair = tuple[str, str | None, str | None]
"""A mother and two adjacent daughters. None stands before the first and after the last."""


def pairs_of(rule: Rule) -> list[Pair]:
    return [(rule.mother, *pair) for pair in pairwise((None, *rule.daughters, None))]


class Model:
    def __init__(self, known: Facts, usage: Usage) -> None:
        self.usage, grammar = usage, known.grammar
        self.nodes = usage.nodes.copy()
        """The tokens of each category. A word with dependents is one token."""
        kinds = np.bincount(grammar.mother, minlength=len(grammar.categories)).tolist()
        self.rule_kinds = dict(zip(grammar.categories, kinds, strict=True))
        self.tops, self.vocabulary = usage.tops.total(), usage.spellings.total()

        self.pairs = Counter[Pair]()
        self.firsts = Counter[tuple[str, str | None]]()
        """The tokens of a daughter under a mother."""
        self.followers = Counter[tuple[str, str | None]]()
        """How many different categories follow her there."""
        self.sisters, self.sister_kinds = Counter[str](), Counter[str]()
        """For each mother, the tokens of all her daughters, and how many of them differ."""
        self.roles = Counter[str | None]()
        """The tokens of a daughter under any mother."""
        self._count_pairs(known)
        self.size = self.roles.total()

        # These stay empty unless the trees are dependency trees.
        self.links = Counter[tuple[str, str]]()
        """The tokens of each relation with each tag."""
        self.relations, self.lone = Counter[str](), Counter[str]()
        """The tokens of each relation, and of each tag on a word without dependents."""
        self.usual_relations: dict[str, list[str]] = {}
        """For each tag, the relations that it has as a dependent, commonest first."""
        if known.table.treebank.notation is Notation.DEPENDENCY:
            self._count_dependents(known)

    def _count_pairs(self, known: Facts) -> None:
        categories = known.grammar.categories
        names = [*categories, None]
        for row in known.table.remember("repair pairs", lambda: _pairs(known))["rows"].tolist():
            mother, first, second, count = categories[row[0]], names[row[1]], names[row[2]], row[3]
            self.pairs[mother, first, second] = count
            self.sister_kinds[mother] += (mother, first) not in self.firsts
            self.firsts[mother, first] += count
            self.followers[mother, first] += 1
            self.sisters[mother] += count
            self.roles[second] += count

    def _count_dependents(self, known: Facts) -> None:
        for label, count in self.usage.labels.items():
            tag = Notation.DEPENDENCY.category(label)
            relation = Notation.DEPENDENCY.daughter(label, known.table.labels)
            if relation == HEAD:
                self.nodes[tag] -= count
                self.lone[tag] -= count
            else:
                self.links[relation, tag] += count
                self.relations[relation] += count
                self.lone[tag] += count
        for (relation, tag), _ in self.links.most_common():
            if self.roles[relation]:
                self.usual_relations.setdefault(tag, []).append(relation)


def _pairs(known: Facts) -> Entry:
    grammar = known.grammar
    edge = len(grammar.categories)
    rule = np.repeat(np.arange(len(grammar)), grammar.length + 1)
    first = np.insert(grammar.daughter, grammar.start[:-1], edge)
    second = np.insert(grammar.daughter, grammar.start[1:], edge)
    shape = (edge + 1,) * 3
    pairs = np.ravel_multi_index((grammar.mother[rule], first, second), shape)
    distinct, number = np.unique(pairs, return_inverse=True)
    counts = np.bincount(number, grammar.count[rule]).astype(np.int64)
    return {"rows": np.column_stack([*np.unravel_index(distinct, shape), counts])}
