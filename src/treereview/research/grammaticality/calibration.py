"""From a classifier's score to a probability, and to a judgement that has stood a test.

The probability is a sigmoid of the score (Platt 1999), fitted to the development sentences. Half
of those are bad, so it is the probability for a sentence that was as likely bad as good.

>>> sure = Calibration(1.0, 0.0, {Judgement.UNGRAMMATICAL: Record(right=90, given=100)})
>>> [str(sure.judgement(score)) for score in (-2, -1, 2)]
['ungrammatical', 'cannot tell', 'cannot tell']
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from treereview.treebank.arrays import Floats

SURE = 0.75
"""How likely a judgement must be, and how often it must be right."""
_LUCK = 0.1
"""A record counts if one that is right only as often as `SURE` would match it so seldom."""


class Judgement(StrEnum):
    GRAMMATICAL = "grammatical"
    UNGRAMMATICAL = "ungrammatical"
    CANNOT_TELL = "cannot tell"


@dataclass(frozen=True)
class Record:
    """How one judgement did on the test sentences."""

    right: int
    given: int

    @cached_property
    def is_reliable(self) -> bool:
        """By a one-sided binomial test. In logarithms, since the terms overflow."""
        luck = math.fsum(
            math.exp(
                math.lgamma(self.given + 1)
                - math.lgamma(right + 1)
                - math.lgamma(self.given - right + 1)
                + right * math.log(SURE)
                + (self.given - right) * math.log(1 - SURE)
            )
            for right in range(self.right, self.given + 1)
        )
        return luck < _LUCK


@dataclass(frozen=True)
class Calibration:
    slope: float
    offset: float
    records: Mapping[Judgement, Record]

    @classmethod
    def fitted(cls, development: Floats, test: Floats) -> Calibration:
        """Both are the scores of good and bad sentences in turn."""
        untested = cls(*_sigmoid(development), {})
        leanings = [untested._leaning(score) for score in test.tolist()]
        truths = {Judgement.GRAMMATICAL: leanings[::2], Judgement.UNGRAMMATICAL: leanings[1::2]}
        records = {j: Record(own.count(j), leanings.count(j)) for j, own in truths.items()}
        return cls(untested.slope, untested.offset, records)

    def probability(self, score: float) -> float:
        """That the sentence is grammatical."""
        return (1 + math.tanh((self.slope * score + self.offset) / 2)) / 2

    def judgement(self, score: float) -> Judgement:
        leaning = self._leaning(score)
        record = self.records.get(leaning)
        return leaning if record and record.is_reliable else Judgement.CANNOT_TELL

    def _leaning(self, score: float) -> Judgement:
        probability = self.probability(score)
        if probability >= SURE:
            return Judgement.GRAMMATICAL
        return Judgement.UNGRAMMATICAL if probability <= 1 - SURE else Judgement.CANNOT_TELL


def _sigmoid(scores: Floats) -> tuple[float, float]:
    """Its slope and offset. Platt's targets fall short of 0 and 1, the more so for few scores."""
    from scipy.optimize import minimize

    pairs, unit = len(scores) // 2, float(scores.std()) or 1.0
    targets = np.tile([pairs + 1, 1], pairs) / (pairs + 2)

    def loss(line: Floats) -> float:
        log_odds = line[0] * scores / unit + line[1]
        return float(np.mean(np.logaddexp(0, log_odds) - targets * log_odds))

    # A higher score never makes a sentence less likely to be good.
    slope, offset = minimize(loss, [0.0, 0.0], bounds=[(0, None), (None, None)]).x.tolist()
    return slope / unit, offset
