"""`learned`: `suspicion`, corrected by the verdicts so far."""

from collections.abc import Mapping

import numpy as np
from sklearn.linear_model import Ridge

from treereview.ranking.evidence.dossier import Dossier
from treereview.ranking.features import features
from treereview.treebank.arrays import Floats


class Learner:
    def __init__(self, dossier: Dossier, suspicion: Floats) -> None:
        self._features = features(dossier)
        self._prior = -(suspicion - suspicion.mean()) / (suspicion.std() or 1) / 10

    def score(self, lessons: Mapping[int, bool]) -> Floats:
        rules = sorted(lessons)
        wanted = np.array([lessons[rule] for rule in rules]) - self._prior[rules]
        model = Ridge(fit_intercept=False).fit(self._features[rules], wanted)
        score: Floats = -(self._prior + model.predict(self._features)).round(6)
        return score
