"""What the program has to say of an occurrence: the evidence against it, and repairs."""

from collections.abc import Callable
from functools import lru_cache

from treereview.ranking.evidence.dossier import Finding
from treereview.ranking.ranker import Ranker
from treereview.ranking.repairs.suggest import Repair, Repairer
from treereview.ranking.suspicion import most_suspect_first
from treereview.treebank.arrays import Ints


class Advice:
    """Making one takes seconds, unless the cache has what it needs."""

    def __init__(self, ranker: Ranker, checkpoint: Callable[[], None] = lambda: None) -> None:
        self._dossier = ranker.dossier(checkpoint)
        self.repairs: Callable[[int], list[Repair]] = lru_cache(8)(
            Repairer(self._dossier.facts).suggest
        )

    def findings(self, node: int) -> list[Finding]:
        return self._dossier.findings(node)

    def most_suspect_first(self, nodes: Ints) -> Ints:
        return most_suspect_first(self._dossier, nodes) if len(nodes) > 1 else nodes
