"""How often each mother has each daughter (Osborne and Bridge 1994, section 2.3).

(S (NP Sam) (VP (V laughs))) has three pairs: S-NP, S-VP and VP-V.
"""

from dataclasses import dataclass

import numpy as np

from treereview.grammar.grammar import Grammar
from treereview.treebank.arrays import Floats, Keys, joined, locate, text_keys


def pair_keys(grammar: Grammar) -> Keys:
    """A key for each row of `grammar.daughter` with her mother."""
    category = grammar.category_key
    return joined(category[grammar.mother[grammar.owner]], category[grammar.daughter])


@dataclass(frozen=True, eq=False)
class Pairs:
    key: Keys
    """In order."""
    count: Floats
    total: int

    @classmethod
    def of(cls, grammar: Grammar) -> "Pairs":
        keys, number = np.unique(pair_keys(grammar), return_inverse=True)
        weights = grammar.count[grammar.owner]
        return cls(keys, np.bincount(number, weights).astype(float), int(weights.sum()))

    def counts_of(self, keys: Keys) -> Floats:
        return np.append(self.count, 0)[locate(self.key, keys)]

    def share(self, mother: str, daughter: str) -> float:
        """The pair's share of all pairs."""
        key = joined(text_keys([mother]), text_keys([daughter]))
        return float(self.counts_of(key)[0]) / max(self.total, 1)
