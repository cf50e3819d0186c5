"""Train and measure the classifiers of Ferraro, Post and Van Durme 2012, sections 4 and 5.

Each is a linear SVM with l2 regularisation. It is fitted to 80% of the pairs of sentences, with
the C that does best on the next 10%, and is tested on the last 10%. A bag of words is the
control: what it scores can be had without syntax. The paper's TSG baseline is left out, since it
needs Post's Bayesian grammar and a parser for it.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.fragments.forest import Forest
from treereview.grammar.fragments.mining import mine
from treereview.parallel import ordered_map
from treereview.progress import Progress
from treereview.research.grammaticality.calibration import Calibration, Judgement
from treereview.research.grammaticality.material import Material, Portions
from treereview.research.grammaticality.model import (
    UNPARSED,
    Analyser,
    CommonFragments,
    Feature,
    Item,
    Model,
    Weights,
    features_of,
    sentence_digest,
)
from treereview.research.grammaticality.recipe import FeatureSet, Recipe
from treereview.treebank.arrays import Floats, bounds

COSTS = tuple(10.0**power for power in range(-4, 3))
"""The values of C that the paper tries."""
CONTROL = "bag of words"
_MOST_ROUNDS = 200
_DIGITS = 6


@dataclass(frozen=True)
class Trial:
    """How one set of features did."""

    features: str
    """A `FeatureSet`, or `CONTROL`."""
    size: int
    """How many of them the training sentences have."""
    cost: float
    development: float
    test: float


@dataclass(frozen=True)
class Training:
    model: Model
    trials: list[Trial]
    control: Trial
    unparsed: tuple[int, int]
    """How many of the good and of the bad sentences have no parse."""
    doubted: tuple[float, float]
    """The share of the good and of the bad test sentences that would get a hint."""


def train(
    material: Material, settings: Recipe, progress: Progress = lambda share: None
) -> Training:
    progress(0)
    analyser = Analyser.trained(material.known)
    sentences = [words for pair in material.pairs for words in pair]
    if max(map(len, sentences)) > analyser.longest:
        raise TreereviewError(
            f"the parser takes at most {analyser.longest} words with this grammar; "
            f"use --max-length {analyser.longest - 1}"
        )
    forest = Forest.of_table(material.known)
    counted = mine(forest, settings.rules, settings.top, lambda share: progress(0.05 * share))
    fragments = CommonFragments([fragment for fragment, _ in counted.listed(forest)])
    trees = ordered_map(analyser.tree, sentences, lambda share: progress(0.05 + 0.8 * share))

    common, lengths = fragments.among(trees), [len(words) for words in sentences]
    split, fitted = material.split, {}
    bags: list[set[Feature]] = [{Item("word", (word,)) for word in words} for words in sentences]
    control, _, _ = fit(CONTROL, bags, lengths, split)
    for done, wanted in enumerate(FeatureSet, 1):
        rows = [features_of(tree, own, wanted) for tree, own in zip(trees, common, strict=True)]
        fitted[wanted] = fit(wanted, rows, lengths, split)
        progress(0.85 + 0.15 * done / len(FeatureSet))

    trial, weights, scores = fitted[settings.features]
    calibration = Calibration.fitted(scores[split.development], scores[split.test])
    judgements = map(calibration.judgement, scores[split.test].tolist())
    doubted = np.array([judgement is Judgement.UNGRAMMATICAL for judgement in judgements])
    used = (*material.sources, *sentences[split.train], *sentences[split.development])
    learnt_from = frozenset(map(sentence_digest, used))
    failed = [tree[0][1] == UNPARSED for tree in trees]
    longest = min(settings.longest, analyser.longest)
    return Training(
        Model(analyser, settings.features, weights, longest, trial.test, calibration, learnt_from),
        [trial for trial, _, _ in fitted.values()],
        control,
        unparsed=(sum(failed[::2]), sum(failed[1::2])),
        doubted=(float(doubted[::2].mean()), float(doubted[1::2].mean())),
    )


def fit(
    name: str, rows: Sequence[set[Feature]], lengths: Sequence[int], split: Portions
) -> tuple[Trial, Weights, Floats]:
    """Also returns the score of each sentence. Of equally good values of C, the least is taken."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    # A set's order differs from run to run, and the order of the columns shows in the last digits.
    features = sorted(set().union(*rows[split.train]), key=repr)
    unit = max(lengths)
    matrix = _matrix(features, rows, np.array(lengths) / unit)
    is_good = np.arange(len(rows)) % 2 == 0

    def accuracy(svm: Any, part: slice) -> float:
        return float(svm.score(matrix[part], is_good[part]))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # At a C too high to be chosen.
        machines = [
            LinearSVC(C=cost, dual=True, max_iter=_MOST_ROUNDS, random_state=0).fit(
                matrix[split.train], is_good[split.train]
            )
            for cost in COSTS
        ]
    svm = max(machines, key=lambda machine: accuracy(machine, split.development))
    *of_features, of_length = svm.coef_[0].round(_DIGITS).tolist()
    weights = Weights(
        {feature: weight for feature, weight in zip(features, of_features, strict=True) if weight},
        of_length / unit,
        float(svm.intercept_[0]),
    )
    accuracies = accuracy(svm, split.development), accuracy(svm, split.test)
    return Trial(name, len(features), svm.C, *accuracies), weights, svm.decision_function(matrix)


def _matrix(features: Sequence[Feature], rows: Sequence[set[Feature]], length: Floats) -> Any:
    """A sparse row for each sentence. The last column is its length."""
    from scipy.sparse import csr_matrix

    column = {feature: number for number, feature in enumerate(features)}
    present = [[*sorted(column[f] for f in row if f in column), len(column)] for row in rows]
    start = bounds(np.array([len(row) for row in present]))
    values = np.ones(start[-1])
    values[start[1:] - 1] = length
    return csr_matrix((values, np.concatenate(present), start), (len(rows), len(column) + 1))
