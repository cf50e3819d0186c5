"""What the program has to say of an occurrence: evidence, repairs, common fragments and hints."""

import time
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.ranking.evidence.dossier import Finding
from treereview.ranking.ranker import Ranker
from treereview.ranking.suspicion import most_suspect_first
from treereview.render.lines import Line
from treereview.repairs.suggestions import Repair, Repairer
from treereview.review.background import Background, Job
from treereview.treebank.arrays import Ints
from treereview.tuning import release_freed

if TYPE_CHECKING:
    from treereview.grammar.fragments.mining import FragmentIndex

Hinter = Callable[[RuleTable, int], list[Line]]
"""What a model has to say of a tree's sentence. It may be slow."""
HinterSource = Callable[[Callable[[], None]], Hinter]
"""Makes one, calling a checkpoint now and then."""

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


_REST_SECONDS = 0.15
"""A sentence is parsed only once it has been on the screen for so long."""


class FurtherAdvice:
    """All the work is done in the background. Until a part is ready, it says nothing."""

    def __init__(self, ranker: Ranker, background: Background) -> None:
        self._ranker, self._background = ranker, background
        self.fragments: FragmentIndex | None = None
        self._hinter: Hinter | None = None
        self._hints: dict[int, list[Line]] = {}
        self._wanted = 0
        """The tree on the screen."""
        self._judging: Job | None = None

    def seek(self, hints: HinterSource | None) -> None:
        table, reference = self._ranker.table, self._ranker.reference

        def count(job: Job) -> "FragmentIndex":
            from treereview.grammar.fragments.mining import FragmentIndex

            return FragmentIndex(table, reference, job.checkpoint)

        def adopt(hinter: Hinter) -> None:
            self._hinter = hinter

        def go_on(fragments: "FragmentIndex") -> None:
            self.fragments = fragments
            if hints:
                self._background.start(lambda job: hints(job.checkpoint), adopt)

        self._background.start(count, go_on)

    def hints(self, node: int) -> list[Line]:
        """For the sentence on the screen. Asking sets the judging of it going."""
        if self._hinter is None:
            return []
        self._wanted = tree = self._ranker.table.treebank.tree_of(node)
        if tree not in self._hints and (self._judging is None or self._judging.finished):
            work = partial(self._judge, self._hinter)
            self._judging = self._background.start(work, self._hints.update)
        return self._hints.get(tree, [])

    def _judge(self, hinter: Hinter, job: Job) -> dict[int, list[Line]]:
        tree = -1
        while tree != self._wanted:
            tree = self._wanted
            time.sleep(_REST_SECONDS)
            job.checkpoint()
        return {tree: hinter(self._ranker.table, tree)}
