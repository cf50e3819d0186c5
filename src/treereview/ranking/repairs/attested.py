"""What a grammar attests, looked up for many rules at once."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from treereview.grammar.grammar import placed, places
from treereview.grammar.rule import Rule
from treereview.ranking.evidence.facts import Facts
from treereview.treebank.arrays import Ints, Keys, bounds, ranges, scramble, text_keys
from treereview.treebank.cache import Entry


class Attested:
    def __init__(self, known: Facts) -> None:
        self.grammar = grammar = known.grammar
        self._key = cache(lambda name: int(text_keys([name])[0]))

        def index() -> Entry:
            part = placed(grammar.category_key[grammar.daughter], places(grammar.start))
            gaps = grammar.key[grammar.owner] - part
            by_gap, by_list = np.argsort(gaps), np.argsort(grammar.daughters_key)
            return {
                "gaps": gaps[by_gap],
                "fillers": grammar.daughter[by_gap],
                "lists": grammar.daughters_key[by_list],
                "mothers": grammar.mother[by_list],
            }

        self._index = known.table.remember("repair index", index)

    def _keys(self, names: Sequence[str]) -> Keys:
        return np.fromiter(map(self._key, names), np.uint64, len(names))

    def _list_keys(self, lists: Sequence[Sequence[str]]) -> Keys:
        start = bounds(np.array([len(names) for names in lists], np.int64))
        parts = placed(self._keys([name for names in lists for name in names]), places(start))
        return np.add.reduceat(parts, start[:-1])

    def _rule_keys(self, rules: Sequence[Rule]) -> Keys:
        mothers = scramble(placed(self._keys([rule.mother for rule in rules]), 0))
        return mothers + self._list_keys([rule.daughters for rule in rules])

    def counts(self, rules: Sequence[Rule]) -> Ints:
        number = self.grammar.numbers(self._rule_keys(rules))
        return np.where(number >= 0, self.grammar.count[number], 0)

    def fillers(self, rule: Rule) -> list[tuple[int, str]]:
        """Each place in a rule, with each category that makes an attested rule there."""
        own = placed(self._keys(rule.daughters), np.arange(1, len(rule.daughters) + 1))
        return self._matches(self._rule_keys([rule]) - own, "gaps", "fillers")

    def mothers(self, lists: Sequence[Sequence[str]]) -> list[tuple[int, str]]:
        """The number of each list of daughters, with each mother that it has."""
        return self._matches(self._list_keys(lists), "lists", "mothers")

    def _matches(self, wanted: Keys, keys: str, categories: str) -> list[tuple[int, str]]:
        first = np.searchsorted(self._index[keys], wanted)
        sizes = np.searchsorted(self._index[keys], wanted, "right") - first
        found = self._index[categories][ranges(first, sizes)].tolist()
        owners = np.repeat(np.arange(len(wanted)), sizes).tolist()
        return [(n, self.grammar.categories[c]) for n, c in zip(owners, found, strict=True)]
