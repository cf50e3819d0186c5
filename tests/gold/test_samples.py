import hashlib
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.building import flat_trees, ranker_of, write
from treereview.errors import TreereviewError
from treereview.gold.samples import allocate, draw_sample, mother_strata, score_bands

# No two rules are similar, so reliability is the count: 1 for 30 rules, 2 for 8 and 3 for 2.
RULES = (
    {f"NP -> N{n}": 1 for n in range(30)}
    | {f"VP -> V{n}": 2 for n in range(8)}
    | {"PP -> P": 3, "AP -> A": 3}
)


@pytest.fixture
def ranker():
    return ranker_of(write("t.mrg", flat_trees(RULES)))


def names(sample):
    return [str(drawn.rule) for drawn in sample.rules]


def test_a_sample_is_what_the_documented_hashes_give(ranker):
    def lot(purpose):
        return lambda n: hashlib.sha256(f'["{purpose}", 7, "NP", "N{n}"]'.encode()).hexdigest()

    expected = sorted(sorted(range(30), key=lot("draw"))[:5], key=lot("show"))
    sample = draw_sample(ranker, 5, count="1", seed=7)
    assert names(sample) == [f"NP -> N{n}" for n in expected]
    assert (sample.strata, sample.blind, sample.count) == ({"all": 30}, True, "1")


@pytest.mark.parametrize("stratify", ["", "score", "mother"])
def test_the_order_of_trees_and_files_does_not_change_a_sample(ranker, stratify):
    trees = flat_trees(RULES).splitlines(keepends=True)[::-1]
    other = ranker_of(write("z.mrg", "".join(trees[:20])), write("y.mrg", "".join(trees[20:])))
    assert draw_sample(other, 12, stratify=stratify) == draw_sample(ranker, 12, stratify=stratify)


def test_every_rule_is_as_likely_to_be_drawn(ranker):
    drawn = Counter(
        rule for seed in range(400) for rule in names(draw_sample(ranker, 10, "", seed))
    )
    # Each is expected 100 times, with a standard deviation of 8.7.
    assert set(drawn) == set(RULES)
    assert 65 < min(drawn.values()) <= max(drawn.values()) < 135


def test_a_rules_place_in_the_order_does_not_betray_a_stratum_that_got_extra(ranker):
    places = [
        place
        for seed in range(200)
        for place, drawn in enumerate(draw_sample(ranker, 10, "", seed, "mother").rules)
        if drawn.stratum == "other mothers"
    ]
    assert np.mean(places) == pytest.approx(4.5, abs=0.5)


def test_small_mothers_are_pooled_and_the_pool_gets_two(ranker):
    sample = draw_sample(ranker, 10, stratify="mother")
    assert sample.strata == {"NP": 30, "VP": 8, "other mothers": 2}
    assert Counter(d.stratum for d in sample.rules) == {"NP": 6, "VP": 2, "other mothers": 2}
    assert {d.rule.mother for d in sample.rules if d.stratum == "other mothers"} == {"PP", "AP"}


def test_tied_scores_share_a_band(ranker):
    sample = draw_sample(ranker, 20, stratify="score")
    assert sample.strata == {"band 1": 30, "band 2": 10}
    assert Counter((d.stratum, RULES[str(d.rule)] > 1) for d in sample.rules) == {
        ("band 1", False): 15,
        ("band 2", True): 5,
    }


def test_distinct_scores_fall_into_quarters():
    bands = score_bands(np.array([8.0, 1, 2, 7, 3, 4, 6, 5]), 8)
    assert bands == [f"band {n}" for n in (4, 1, 1, 4, 2, 2, 3, 3)]


def test_a_size_above_the_population_takes_it_all(ranker):
    assert sorted(names(draw_sample(ranker, 100, count=">2"))) == ["AP -> A", "PP -> P"]


def test_the_largest_remainders_get_the_spare_rules():
    # The shares are 9.4, 6.8 and 3.8.
    assert allocate({"a": 47, "b": 34, "c": 19}, 20) == {"a": 9, "b": 7, "c": 4}


@given(st.lists(st.integers(0, 6), min_size=1, max_size=40), st.integers(1, 40), st.booleans())
def test_every_stratum_gets_two_if_it_and_the_sample_have_them(values, size, by_score):
    size = min(size, len(values))
    mothers = list(map(str, values))
    strata = Counter(
        score_bands(np.array(values, float), size) if by_score else mother_strata(mothers, size)
    )
    given = allocate(strata, size)
    assert sum(given.values()) == size
    assert all(min(2, size, rules) <= given[name] <= rules for name, rules in strata.items())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 0}, "at least 1"),
        ({"size": 5, "count": "9"}, "no rule has a count of 9"),
        ({"size": 5, "count": "once"}, '"once" is not a count; write it like 1 or 2-5'),
        ({"size": 5, "stratify": "length"}, "by score or by mother"),
    ],
)
def test_a_sample_that_cannot_be_drawn_is_refused(ranker, arguments, cause):
    with pytest.raises(TreereviewError, match=cause):
        draw_sample(ranker, **arguments)
