"""A trained model: all that it takes to judge a sentence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from treereview.grammar.fragments.fragment import Fragment
from treereview.grammaticality.analyser import Analyser
from treereview.grammaticality.features import CommonFragments, Feature, features_of
from treereview.grammaticality.sentences import Words
from treereview.grammaticality.settings import FeatureSet

_REASONS = 3


@dataclass(frozen=True)
class Weights:
    """Of a linear classifier. Above 0 is grammatical."""

    of_feature: Mapping[Feature, float]
    of_length: float
    """For each word."""
    bias: float

    def score(self, features: set[Feature], length: int) -> float:
        weights = (self.of_feature.get(feature, 0.0) for feature in features)
        return math.fsum(weights) + self.of_length * length + self.bias


@dataclass(frozen=True)
class Opinion:
    score: float
    is_doubted: bool
    """Whether the score is low enough for a hint."""
    against: tuple[str, ...]
    """The features that tell most against the sentence."""

    @property
    def is_grammatical(self) -> bool:
        return self.score > 0


@dataclass(frozen=True)
class Model:
    analyser: Analyser
    features: FeatureSet
    weights: Weights
    longest: int
    """It was trained on no longer sentence, and judges none."""
    doubt_below: float
    accuracy: float
    """On the test split."""

    @cached_property
    def _fragments(self) -> CommonFragments:
        return CommonFragments([f for f in self.weights.of_feature if isinstance(f, Fragment)])

    def judge(self, words: Words) -> Opinion | None:
        """None if the sentence is empty or too long."""
        if not 0 < len(words) <= self.longest:
            return None
        tree = self.analyser.tree(words)
        features = features_of(tree, self._fragments.among([tree])[0], self.features)
        score, weight = self.weights.score(features, len(words)), self.weights.of_feature
        against = sorted((weight[f], str(f)) for f in features if weight.get(f, 0) < 0)
        reasons = tuple(text for _, text in against[:_REASONS])
        return Opinion(score, score < self.doubt_below, reasons)
