from fractions import Fraction
from math import comb

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binomtest

from treereview.gold.error_rate import Count, effective_size, exact_limits, stratified


def limits_by_counting(size, drawn, found):
    def chance(errors, counts):
        ways = sum(comb(errors, k) * comb(size - errors, drawn - k) for k in counts)
        return Fraction(ways, comb(size, drawn))

    tails = range(found + 1), range(found, drawn + 1)
    kept = [n for n in range(size + 1) if all(chance(n, t) > Fraction(1, 40) for t in tails)]
    return kept[0], kept[-1]


@pytest.mark.parametrize(("size", "drawn"), [(1, 1), (7, 1), (10, 4), (23, 22), (61, 12)])
def test_the_limits_of_a_stratum_are_those_found_by_counting_every_draw(size, drawn):
    for found in range(drawn + 1):
        assert exact_limits(Count(size, drawn, found)) == limits_by_counting(size, drawn, found)


@pytest.mark.parametrize(("errors", "low", "high"), [(21, 0.1349, 0.3029), (0, 0, 0.0362)])
def test_a_huge_population_has_the_interval_of_clopper_and_pearson(errors, low, high):
    found = stratified([Count(1_000_000, 100, errors)])
    assert (found.rate, found.low, found.high) == approx((errors / 100, low, high), abs=1e-4)


def test_a_population_that_was_judged_whole_leaves_no_doubt():
    found = stratified([Count(30, 30, 6), Count(10, 10, 0)])
    assert found.low == found.rate == found.high == 6 / 40


def test_a_stratum_that_was_judged_whole_only_shifts_the_interval():
    # 0 in 4 of 10 allows 0 to 4 errors.
    found = stratified([Count(10, 4, 0), Count(5, 5, 2)])
    assert (found.rate, found.low, found.high) == approx((2 / 15, 2 / 15, 6 / 15))


def test_the_effective_size_follows_the_variance_but_never_exceeds_that_of_the_design():
    # The variance is 2 * (1/2)**2 * (1 - 10/20) * 0.16 / 9, which is 0.16 / 36.
    assert effective_size([Count(20, 10, 2), Count(20, 10, 2)]) == approx(36)
    # The variance would give 70 here. The design gives 40 / (1 - 40/400).
    assert effective_size([Count(100, 10, 5), Count(300, 30, 0)]) == approx(40 / 0.9)


def test_strata_are_weighted_by_their_sizes():
    assert stratified([Count(100, 50, 25), Count(900, 50, 5)]).rate == approx((50 + 90) / 1000)


def test_several_strata_have_the_binomial_interval_of_their_effective_size():
    # Judging half of 200 rules is worth 200 draws.
    found = stratified([Count(100, 50, 0), Count(100, 50, 21)])
    assert (found.low, found.high) == approx(tuple(binomtest(42, 200).proportion_ci()))


def test_no_error_in_any_stratum_still_leaves_doubt_and_so_do_only_errors():
    upper = 1 - 0.025 ** (0.95 / 100)
    none, only = (stratified([Count(1000, 50, errors)] * 2) for errors in (0, 50))
    assert (none.rate, none.low, none.high) == approx((0, 0, upper))
    assert (only.rate, only.low, only.high) == approx((1, 1 - upper, 1))


def test_the_limits_never_contradict_the_rules_that_were_judged():
    found = stratified([Count(10, 9, 3), Count(10, 9, 3)])
    assert (found.low, found.high) == approx((6 / 20, 8 / 20))


DESIGNS = {
    # For each stratum: its rules, the errors among them, and how many are drawn.
    "simple": [(5000, 1050, 100)],
    "rare errors": [(5000, 25, 100)],
    "small population": [(130, 26, 100)],
    "bands of a score": [(1000, 400, 25), (1000, 150, 25), (1000, 50, 25), (1000, 10, 25)],
    "a large stratum thinly drawn": [(200, 100, 90), (9000, 270, 10)],
    "many mothers": [(2000, 300, 50), (800, 40, 20), *[(80, 16, 2)] * 15],
    "only small strata": [(200, 20, 2)] * 25,
}


@pytest.mark.parametrize("design", DESIGNS)
def test_the_interval_holds_the_true_rate_in_95_of_100_simulated_samples(design):
    strata, rng = DESIGNS[design], np.random.default_rng(0)
    truth = sum(errors for _, errors, _ in strata) / sum(size for size, _, _ in strata)
    found = [
        stratified([Count(n, drawn, rng.hypergeometric(e, n - e, drawn)) for n, e, drawn in strata])
        for _ in range(2000)
    ]
    coverage = np.mean([each.low <= truth <= each.high for each in found])
    width = np.mean([each.high - each.low for each in found])
    print(f"{design}: coverage {coverage:.1%}, mean width {width:.1%}")
    assert coverage >= 0.95
    assert np.mean([each.rate for each in found]) == approx(truth, abs=0.005)
