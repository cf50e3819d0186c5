"""What the program has to say of an occurrence: the evidence against it, and repairs."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from treereview.ranking.evidence.dossier import Finding
from treereview.ranking.ranker import Ranker
from treereview.ranking.repairs.suggest import Repair, Repairer
from treereview.ranking.suspicion import most_suspect_first
from treereview.treebank.arrays import Ints
from treereview.treebank.memory import release_freed

_SLOW_TO_ORDER = 5000
"""So many occurrences are put in order beforehand, rather than on a key."""


class Advice:
    """Making one takes seconds, unless the cache has what it needs."""

    def __init__(self, ranker: Ranker, checkpoint: Callable[[], None] = lambda: None) -> None:
        release_freed()
        self._dossier = ranker.dossier(checkpoint)
        self.findings: Callable[[int], list[Finding]] = lru_cache(8)(self._dossier.findings)
        self.repairs: Callable[[int], list[Repair]] = lru_cache(8)(
            Repairer(self._dossier.facts).suggest
        )
        table = ranker.table
        self._ordered: dict[int, Ints] = {}
        for rule in np.flatnonzero(table.grammar.count > _SLOW_TO_ORDER).tolist():
            checkpoint()
            self._ordered[rule] = most_suspect_first(self._dossier, table.occurrences(rule))

    def occurrences(self, rule: int) -> Ints:
        """A rule's nodes, the most suspect first."""
        if rule in self._ordered:
            return self._ordered[rule]
        nodes = self._dossier.table.occurrences(rule)
        return most_suspect_first(self._dossier, nodes) if len(nodes) > 1 else nodes
