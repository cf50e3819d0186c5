"""What a grammar attests, looked up for many rules at once."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from treereview.grammar.grammar import placed, places
from treereview.grammar.rule import Rule
from treereview.ranking.evidence.facts import Facts
from treereview.treebank.arrays import Keys, bounds, scramble, text_keys
from treereview.treebank.cache import Entry


class Attested:
    """Categories come commonest first, and at most `most` of them for each question."""

    def __init__(self, known: Facts) -> None:
        self._grammar = grammar = known.grammar
        self._key = cache(lambda name: int(text_keys([name])[0]))

        def index() -> Entry:
            # For each daughter, the key of her rule with a gap in her place.
            own = placed(grammar.category_key[grammar.daughter], places(grammar.start))
            gaps = grammar.key[grammar.owner] - own
            by_gap = np.lexsort((-grammar.count[grammar.owner], gaps))
            by_list = np.lexsort((-grammar.count, grammar.daughters_key))
            return {
                "gaps": gaps[by_gap],
                "fillers": grammar.daughter[by_gap],
                "lists": grammar.daughters_key[by_list],
                "mothers": grammar.mother[by_list],
            }

        self._index = known.table.remember("repair index", index)

    def counts(self, rules: Sequence[Rule]) -> list[int]:
        if not rules:
            return []
        number = self._grammar.numbers(self._rule_keys(rules))
        counts: list[int] = np.where(number >= 0, self._grammar.count[number], 0).tolist()
        return counts

    def fillers(self, rule: Rule, most: int) -> list[list[str]]:
        """For each place in a rule, the categories that make an attested rule there."""
        own = placed(self._keys(rule.daughters), np.arange(1, len(rule.daughters) + 1))
        return self._matches(self._rule_keys([rule]) - own, "gaps", "fillers", most)

    def mothers(self, lists: Sequence[Sequence[str]], most: int) -> list[list[str]]:
        """For each list of daughters, the mothers that it has."""
        return self._matches(self._list_keys(lists), "lists", "mothers", most) if lists else []

    def _matches(self, wanted: Keys, keys: str, categories: str, most: int) -> list[list[str]]:
        starts = np.searchsorted(self._index[keys], wanted)
        ends = np.minimum(np.searchsorted(self._index[keys], wanted, "right"), starts + most)
        names, found = self._grammar.categories, self._index[categories]
        return [
            [names[category] for category in found[start:end].tolist()]
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]

    def _keys(self, names: Sequence[str]) -> Keys:
        return np.fromiter(map(self._key, names), np.uint64, len(names))

    def _list_keys(self, lists: Sequence[Sequence[str]]) -> Keys:
        start = bounds(np.array([len(names) for names in lists], np.int64))
        parts = placed(self._keys([name for names in lists for name in names]), places(start))
        return np.add.reduceat(parts, start[:-1])

    def _rule_keys(self, rules: Sequence[Rule]) -> Keys:
        mothers = scramble(placed(self._keys([rule.mother for rule in rules]), 0))
        return mothers + self._list_keys([rule.daughters for rule in rules])
