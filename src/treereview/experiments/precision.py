"""How early each score brings up the rules that were later corrected."""

from dataclasses import dataclass

import numpy as np

from treereview.experiments.corrections import Corrections
from treereview.experiments.simulation import simulate
from treereview.ranking.names import LEARNED
from treereview.ranking.ranker import Ranker

FIRST_FEW, FIRST_MANY = 100, 500
"""The numbers of rules reviewed at which scores are compared."""
ROUND = 50
"""The verdicts between two rankings by `learned`."""


@dataclass(frozen=True)
class Precision:
    score: str
    curve: tuple[tuple[int, int], ...]
    """Rules reviewed and corrected rules found, from the start up to FIRST_MANY."""
    average_precision: float | None
    """None for `learned`, which is followed only through its first verdicts."""

    def in_first(self, rules: int) -> int:
        return max(found for reviewed, found in self.curve if reviewed <= rules)


def precision(ranker: Ranker, corrections: Corrections, score: str) -> Precision:
    """The ranker is that of the old version. `learned` gets its verdicts from the corrections."""
    if score != LEARNED:
        findings = corrections.findings(ranker.rank(score).order)
        curve = enumerate(findings.curve[: FIRST_MANY + 1].tolist())
        return Precision(score, tuple(curve), findings.average_precision)
    rules = np.flatnonzero(corrections.compared)
    answers = dict(zip(rules.tolist(), corrections.corrected[rules].tolist(), strict=True))
    last = min(len(answers), FIRST_MANY)
    reviewed = [*range(ROUND, last, ROUND), last]
    found = simulate(ranker, answers, len(reviewed), ROUND)
    return Precision(score, ((0, 0), *zip(reviewed, found, strict=True)), None)
