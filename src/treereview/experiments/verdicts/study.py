"""What the verdicts show of each score.

Dickinson and Foster 2009, section 4.3, sort the judged rules by a score and count the errors in
the bottom quarter or third: if 7 of 21 errors are there, recall is 33%. Dickinson 2006, section
4.2, gives precision and recall for the endocentricity check, by rule types and by their tokens.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from treereview.experiments.verdicts.estimate import Estimate, NoEstimate, estimate
from treereview.ranking.names import LEARNED, SCORE_MEANINGS
from treereview.ranking.ranker import Ranker
from treereview.review.gold.judged_rules import JudgedRule, judged_rules
from treereview.review.ledger import Ledger
from treereview.review.verdicts import Verdict
from treereview.treebank.arrays import Flags, Floats, Ints

PARTS = {"quarter": 4, "third": 3}
FOLDS = 5


@dataclass(frozen=True)
class Catch:
    """Some of the judged rule types, or their tokens, and the faults among them."""

    flagged: int
    errors: int
    ungrammatical: int
    all_errors: int

    @property
    def precision(self) -> float | None:
        return self.errors / self.flagged if self.flagged else None

    @property
    def recall(self) -> float | None:
        return self.errors / self.all_errors if self.all_errors else None


@dataclass(frozen=True)
class Flagged:
    types: Catch
    tokens: Catch
    threshold: float | None = None
    """The highest score among them."""


@dataclass(frozen=True)
class ScoreResult:
    score: str
    bottom: dict[str, Flagged]
    """For each of PARTS."""
    type_curve: tuple[tuple[int, int], ...]
    """Rules and the errors among them, from the lowest score up to each score in turn."""
    token_curve: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Study:
    types: Counter[Verdict]
    """The judged rules that are in the treebank."""
    tokens: Counter[Verdict]
    absent: int
    """How many judged rules are no longer in the treebank."""
    disputed: int
    """How many rules await adjudication."""
    scores: tuple[ScoreResult, ...]
    endocentricity: Flagged | None
    """None if no rule is judged."""
    estimate: Estimate | NoEstimate


def study(
    ranker: Ranker,
    ledger: Ledger,
    scores: Sequence[str] = tuple(SCORE_MEANINGS),
    progress: Callable[[float], None] = lambda share: None,
) -> Study:
    everything = judged_rules(ledger)
    judged = [each for each in everything if each.verdict and each.count]
    results, endocentricity = [], None
    if judged:
        gold = _Gold(judged)
        for done, score in enumerate(scores):
            progress(done / (len(scores) + 1))
            values = gold.held_out(ranker) if score == LEARNED else gold.of(ranker, score)
            results.append(gold.result(score, values))
        endocentricity = gold.flagged(ranker.dossier().telling("head")[gold.numbers])
    given = {each.rule: verdict for each in everything if (verdict := each.verdict_as_given)}
    return Study(
        Counter(each.verdict for each in judged if each.verdict),
        sum((each.tokens for each in judged), Counter()),
        sum(not each.count for each in everything if each.verdict),
        sum(each.awaits_adjudication for each in everything),
        tuple(results),
        endocentricity,
        estimate(ledger.store.header.sample, given),
    )


def threshold(values: Floats, part: int) -> float:
    """The score that cuts off nearest to 1/part of the rules, since tied rules stay together.

    Of two cuts that are as near, the lower is taken.

    >>> [threshold(np.array([0, 1, 1, 1, 2, 3, 4, 5, 6]), part) for part in (4, 3)]
    [0.0, 1.0]
    """
    distinct, sizes = np.unique(values, return_counts=True)
    return float(distinct[np.abs(sizes.cumsum() * part - len(values)).argmin()])


class _Gold:
    """The judged rules as columns. A row holds all, erroneous and ungrammatical items."""

    def __init__(self, judged: list[JudgedRule]) -> None:
        def rows(tallies: list[Counter[Verdict]]) -> Ints:
            faults = Verdict.ERROR, Verdict.UNGRAMMATICAL
            return np.array([[tally.total(), *(tally[v] for v in faults)] for tally in tallies])

        self.numbers = np.array([each.number for each in judged])
        self._verdicts = {each.number: each.verdict for each in judged if each.verdict}
        self._types = rows([Counter([verdict]) for verdict in self._verdicts.values()])
        self._tokens = rows([each.tokens for each in judged])

    def of(self, ranker: Ranker, score: str) -> Floats:
        values: Floats = ranker.rank(score).score[self.numbers]
        return values

    def held_out(self, ranker: Ranker) -> Floats:
        """Each rule's `learned` score, from the verdicts of the other folds alone."""
        # Rules are numbered by a hash, so dealing them out in that order is as good as at random.
        fold = np.argsort(np.argsort(self.numbers)) % FOLDS
        values = np.zeros(len(fold))
        for held in np.unique(fold):
            lessons = {rule: self._verdicts[rule] for rule in self.numbers[fold != held].tolist()}
            values[fold == held] = ranker.rank(LEARNED, lessons).score[self.numbers[fold == held]]
        return values

    def result(self, score: str, values: Floats) -> ScoreResult:
        cuts = {name: threshold(values, part) for name, part in PARTS.items()}
        bottom = {name: self.flagged(values <= cut, cut) for name, cut in cuts.items()}
        return ScoreResult(score, bottom, _curve(values, self._types), _curve(values, self._tokens))

    def flagged(self, among: Flags, cut: float | None = None) -> Flagged:
        def catch(rows: Ints) -> Catch:
            flagged, errors, ungrammatical = rows[among].sum(axis=0).tolist()
            return Catch(flagged, errors, ungrammatical, int(rows[:, 1].sum()))

        return Flagged(catch(self._types), catch(self._tokens), cut)


def _curve(values: Floats, rows: Ints) -> tuple[tuple[int, int], ...]:
    order = np.argsort(values)
    is_last_of_tie = np.append(np.diff(values[order]) != 0, True)
    points = rows[order, :2].cumsum(axis=0)[is_last_of_tie].tolist()
    return ((0, 0), *((seen, errors) for seen, errors in points))
