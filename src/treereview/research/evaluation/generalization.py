"""Ungeneralizability: how many low-scoring rules new text has no use for.

Dickinson and Foster 2009, section 4. If 1,625 rules of the training trees score 1.0 or less,
and 1,617 of them are missing from the held-out trees, the rate at that threshold is 99.51%.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.parts import fold_numbers, some_trees
from treereview.grammar.similarity import similarity
from treereview.grammar.table import RuleTable
from treereview.progress import Progress
from treereview.ranking.ranker import Ranker
from treereview.treebank.arrays import Flags, Floats
from treereview.wording import counted

THRESHOLDS = {
    "reliability": (1, 2, 3, 4, 5),
    "frequency": (1, 2, 3, 4),
    "similarity": (0, 1, 2, 4),
    "bigram": (1, 2, 3, 4, 5),
    "class-reliability": (1, 5, 10, 25, 50),
    "class-bigram": (1, 2, 3, 4, 5),
}
"""For the scores that are counts. The first three are those of the paper's tables."""
QUANTILES = (0.01, 0.05, 0.1, 0.25, 0.5)
"""For any other score, the thresholds take in about these shares of the training rules."""
SINGLETON_THRESHOLDS = (0, 2, 10, np.inf)
"""The similarities at which section 4.2 cuts the rules that occur once."""


@dataclass(frozen=True)
class Split:
    training: RuleTable
    held_out: RuleTable


@dataclass(frozen=True)
class ThresholdResult:
    """The rules that score at most a threshold. Over several splits, the counts are means."""

    threshold: float
    rules: float
    """Those of the training trees."""
    unused: float
    """Those of them that the held-out trees lack."""
    unseen: float
    """Those that only the held-out trees have, scored by the training trees' counts."""

    @property
    def rate(self) -> float | None:
        """As in tables 1 to 4. None if no rule scores so low."""
        return _share(self.unused, self.rules)

    @property
    def rate_with_unseen(self) -> float | None:
        """As in table 5. An unseen rule is never unused."""
        return _share(self.unused, self.rules + self.unseen)


@dataclass(frozen=True)
class Generalization:
    tables: dict[str, list[ThresholdResult]]
    """For each score, a row for each threshold."""
    all_rules: ThresholdResult
    """With no threshold: the rate that a score has to beat."""
    recovered: float
    """The unseen rules that are similar to a rule of the training trees (section 4.2.1)."""
    singletons: list[ThresholdResult]
    """The rules that occur once, up to each of SINGLETON_THRESHOLDS in similarity."""

    @property
    def recovered_share(self) -> float | None:
        return _share(self.recovered, self.all_rules.unseen)


def folds(table: RuleTable, count: int, seed: int | None = None) -> Iterator[Split]:
    """Hold out each of so many folds in turn: runs of trees or, with a seed, random trees."""
    trees = len(table.treebank)
    if not 2 <= count <= trees:
        raise TreereviewError(
            f"{counted(trees, 'tree')} cannot be cut into {counted(count, 'fold')}: "
            "it takes at least 2 folds, and a tree for each"
        )
    fold = fold_numbers(trees, count, seed)
    return (Split(some_trees(table, fold != n), some_trees(table, fold == n)) for n in range(count))


def generalization(
    splits: Iterable[Split],
    scores: Sequence[str],
    thresholds: Sequence[float] = (),
    progress: Progress = lambda done: None,
    expected_splits: int = 1,
) -> Generalization:
    """Without thresholds, each score gets its own. The splits are taken one at a time."""
    unused: list[Flags] = []
    recovered: list[Flags] = []
    once_unused: list[Flags] = []
    once_similarity: list[Floats] = []
    # For each score, an array for each split.
    of_training: dict[str, list[Floats]] = {name: [] for name in scores}
    of_unseen: dict[str, list[Floats]] = {name: [] for name in scores}
    progress(0)
    for done, split in enumerate(splits):
        training, held_out = split.training.grammar, split.held_out.grammar
        is_unseen = training.counts_of(held_out.key) == 0
        unused.append(held_out.counts_of(training.key) == 0)
        recovered.append(similarity(held_out, training)[is_unseen] > 0)
        own, against = Ranker(split.training), Ranker(split.held_out, split.training)
        once_unused.append(unused[-1][training.count == 1])
        once_similarity.append(own.rank("similarity").score[training.count == 1])
        for step, name in enumerate(of_training, 1):
            of_training[name].append(own.rank(name).score)
            of_unseen[name].append(against.rank(name).score[is_unseen])
            progress((done + step / len(of_training)) / expected_splits)

    def mean(flags: Flags) -> float:
        return int(np.count_nonzero(flags)) / len(unused)

    is_unused, is_recovered = np.concatenate(unused), np.concatenate(recovered)
    tables = {}
    for name in of_training:
        score, unseen = np.concatenate(of_training[name]), np.concatenate(of_unseen[name])
        tables[name] = [
            ThresholdResult(
                float(t), mean(score <= t), mean(is_unused[score <= t]), mean(unseen <= t)
            )
            for t in sorted(set(thresholds or THRESHOLDS.get(name) or _quantiles(score)))
        ]
    rules, unseen_rules = len(is_unused) / len(unused), len(is_recovered) / len(unused)
    all_rules = ThresholdResult(np.inf, rules, mean(is_unused), unseen_rules)
    similar, is_lost = np.concatenate(once_similarity), np.concatenate(once_unused)
    singletons = [
        ThresholdResult(t, mean(similar <= t), mean(is_lost[similar <= t]), unseen=0)
        for t in SINGLETON_THRESHOLDS
    ]
    return Generalization(tables, all_rules, mean(is_recovered), singletons)


def _quantiles(score: Floats) -> list[float]:
    """Rounded, so that typing a threshold as it is printed gives the same row."""
    return [float(f"{value:.3g}") for value in np.quantile(score, QUANTILES)]


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
