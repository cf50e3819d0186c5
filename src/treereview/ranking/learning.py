"""`learned`: `suspicion`, corrected by the verdicts so far.

The model is logistic regression with `suspicion` as an offset, so the features have only to
explain where that was wrong. If NP -> DT VBZ over "fleets" is an error, then rules with VBZ
under NP, with "fleets" as VBZ, or from the same file move up.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from treereview.ranking.evidence.dossier import Dossier
from treereview.ranking.features import Matrix, features
from treereview.treebank.arrays import Flags, Floats

TRUST = 0.7
"""The log-odds of an error that one standard deviation of `suspicion` is worth."""
_ANCHOR_WEIGHT = 1000
"""Of the examples that hold the offset's coefficient at 1, for each verdict."""


class Learner:
    """Making one builds the features. It never changes after that, so threads can share it."""

    def __init__(self, dossier: Dossier, suspicion: Floats) -> None:
        self._features = features(dossier)
        self._suspicion = suspicion
        self._unit = (float(suspicion.std()) or 1) / TRUST
        """How much suspicion makes 1 in log-odds."""

    def score(self, lessons: Mapping[int, bool]) -> Floats:
        """For each rule, on the scale of `suspicion`. A lesson says if a judged rule is faulty."""
        rules = sorted(lessons)
        is_faulty = np.array([lessons[rule] for rule in rules])
        judged, suspicion = self._features[rules], self._suspicion[rules]
        met = np.unique(judged.indices)
        weights = np.zeros(self._features.shape[1], np.float32)
        weights[met] = fit(judged[:, met], (suspicion.mean() - suspicion) / self._unit, is_faulty)
        score: Floats = self._suspicion - self._unit * (self._features @ weights)
        return score.round(6)


def fit(examples: Matrix, offset: Floats, is_faulty: Flags) -> Floats:
    """The weights for: log-odds = offset + intercept + examples · weights.

    The intercept and each weight have a standard normal prior.

    scikit-learn has no offset, so it is one more feature. Two heavy examples, which have that
    feature alone, hold its coefficient at 1: one faulty and one not, at odds of e to 1. Thanks
    to them there are two classes even while all the verdicts agree.
    """
    count, width = examples.shape
    real = sparse.hstack([examples, np.ones((count, 1)), offset[:, None]])
    anchors = sparse.hstack([sparse.csr_array((2, width + 1)), np.ones((2, 1))])
    rows = sparse.vstack([real, anchors], format="csr")
    rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    importance = np.append(np.ones(count), _ANCHOR_WEIGHT * count * expit([1, -1]))
    model = LogisticRegression(solver="liblinear", fit_intercept=False, tol=1e-8, random_state=0)
    model.fit(rows, np.append(is_faulty, [True, False]), sample_weight=importance)
    weights: Floats = model.coef_[0, :width]
    return weights
