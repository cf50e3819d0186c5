"""Probabilities, and the test that a judgement must stand."""

import numpy as np
import pytest
from scipy.stats import binomtest

from treereview.research.grammaticality.calibration import Calibration, Judgement, Record


def scores(gap, seed, pairs=5000):
    """Good and bad in turn, normal around `gap` and `-gap`. The true log odds are 2 * gap * x."""
    return np.random.default_rng(seed).normal(np.tile([gap, -gap], pairs))


@pytest.mark.parametrize("unit", [1, 0.001])
def test_the_probability_is_the_true_one_whatever_the_scale_of_the_scores(unit):
    calibration = Calibration.fitted(unit * scores(0.5, 0), unit * scores(0.5, 1))
    for score in (-2, 0, 1):
        true = 1 / (1 + np.exp(-score))
        assert calibration.probability(unit * score) == pytest.approx(true, abs=0.02)
    judgements = [calibration.judgement(unit * score) for score in (-1.3, -0.9, 0.9, 1.3)]
    assert judgements == ["ungrammatical", "cannot tell", "cannot tell", "grammatical"]


def test_a_judgement_that_fails_on_the_test_sentences_is_never_given():
    calibration = Calibration.fitted(scores(1, 0), scores(0, 1))
    assert calibration.probability(-5) < 0.01
    assert {calibration.judgement(score) for score in (-5, 5)} == {Judgement.CANNOT_TELL}


@pytest.mark.parametrize("development", [np.zeros(20), scores(-1, 0, 10)])
def test_scores_that_are_all_alike_or_the_wrong_way_round_give_even_odds(development):
    assert Calibration.fitted(development, development).probability(3) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("right", "given"), [(3, 4), (8, 8), (9, 9), (80, 100), (82, 100), (3800, 5000), (3760, 5000)]
)
def test_a_record_must_beat_three_in_four_by_more_than_luck(right, given):
    luck = binomtest(right, given, 0.75, alternative="greater").pvalue
    assert Record(right, given).is_reliable == (luck < 0.1)
