import pytest

from tests.building import flat_trees, table_of
from treereview.research.evaluation.growth import Size, growth, power_law, reduction_sizes

TREES = """
( (NP (NN one)) )
( (NP (DT a) (NN b) (CC and) (DT c) (NN d)) )
( (NP (NP (DT a) (NN b)) (CC and) (NP (DT c) (NNS d) (-NONE- *))) )
( (NP (DT a) (NN b)) )
"""


def test_each_stage_counts_the_rules_of_the_trees_so_far():
    result = growth(table_of(TREES, scheme="penn"), stages=4)
    assert (result.trees, result.words) == ([1, 2, 3, 4], [1, 6, 11, 13])
    assert result.rules == {
        "raw": [1, 2, 5, 5],
        "classes": [1, 2, 4, 4],  # DT NNS -NONE- is in the class of DT NN.
        "collapsed": [0, 1, 4, 4],
        "compacted": [0, 1, 3, 3],  # The third tree's rules parse that of the second.
    }


def test_there_are_no_more_stages_than_trees():
    assert growth(table_of(TREES), stages=99, compact=False).trees == [1, 2, 3, 4]


def test_a_treebank_of_unary_rules_compacts_to_nothing():
    result = growth(table_of("(NP (NN a)) (VP (VB b))"))
    assert (result.rules["compacted"], result.law("compacted")) == ([0, 0], None)


def test_the_law_is_fitted_to_the_stages_that_have_rules():
    law = power_law([1, 8, 64, 1000], [0, 10, 20, 50])
    assert (law.factor, law.exponent) == pytest.approx((5, 1 / 3))
    assert power_law([100], [5]) is None


def test_reduction_merges_lists_and_the_check_removes_headless_classes():
    rules = ["NP -> JJ NN", "NP -> JJ JJ NNS", "ADVP -> JJR , NN", "NP -> VBG", "VP -> VBG"]
    sizes = reduction_sizes(table_of(flat_trees(dict.fromkeys(rules, 1)), scheme="penn"))
    assert sizes == {
        "original": Size(rules=5, daughter_lists=4, variations=1),
        "reduced": Size(rules=4, daughter_lists=2, variations=2),
        "endocentric": Size(rules=2, daughter_lists=2, variations=0),
    }


def test_a_head_that_reduction_removes_still_counts():
    table = table_of(flat_trees({"VP -> -NONE- PP": 1}), scheme="penn")
    assert reduction_sizes(table)["endocentric"].rules == 1
