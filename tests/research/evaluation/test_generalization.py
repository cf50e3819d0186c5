from collections import Counter
from dataclasses import astuple

import pytest

from tests import oracle
from tests.building import SAMPLE, counts, flat_trees, ranker_of, table_of, write
from treereview.errors import TreereviewError
from treereview.grammar.rule import Rule
from treereview.ranking.scores import SCORES
from treereview.research.evaluation.generalization import (
    Split,
    ThresholdResult,
    folds,
    generalization,
)

# Similarity: DT NN 2, DT JJ NN 4, RB 0, VB 0. Reliability: 5, 4, 1, 3.
TRAINING = {"NP -> DT NN": 4, "NP -> DT JJ NN": 2, "VP -> RB": 1, "VP -> VB": 3}
# Two are unseen. NP -> JJ NN has a similarity of 2, and PP -> IN of 0.
HELD_OUT = {"NP -> DT NN": 1, "VP -> VB": 2, "NP -> JJ NN": 5, "PP -> IN": 1}


@pytest.fixture
def split():
    return Split(table_of(flat_trees(TRAINING), "a.mrg"), table_of(flat_trees(HELD_OUT), "b.mrg"))


def numbered_trees(trees):
    return table_of("".join(f"(X (T{n} w))\n" for n in range(trees)))


def lines(table):
    return table.treebank.columns.line.tolist()


def test_rates_are_those_of_the_first_rows_of_tables_4_and_5():
    row = ThresholdResult(0, rules=1851, unused=1819, unseen=101)
    assert (f"{row.rate:.2%}", f"{row.rate_with_unseen:.2%}") == ("98.27%", "93.19%")


def test_rules_are_counted_up_to_and_including_each_threshold(split):
    tables = generalization([split], ["similarity", "reliability"], [4, 0, 2, 2]).tables
    assert list(map(astuple, tables["similarity"])) == [(0, 2, 1, 1), (2, 3, 1, 2), (4, 4, 2, 2)]
    assert list(map(astuple, tables["reliability"])) == [(0, 0, 0, 1), (2, 1, 1, 2), (4, 3, 2, 2)]


def test_a_threshold_below_every_rule_has_no_rate(split):
    (row,) = generalization([split], ["frequency"], [-1]).tables["frequency"]
    assert (row.rate, row.rate_with_unseen) == (None, None)


def test_similarity_recovers_the_unseen_rules_that_have_a_similar_one(split):
    result = generalization([split], ["frequency"])
    assert (result.recovered, result.all_rules.unseen, result.recovered_share) == (1, 2, 0.5)
    assert (result.all_rules.rules, result.all_rules.unused) == (4, 2)


def test_folds_are_runs_of_trees_and_training_is_the_rest():
    splits = list(folds(numbered_trees(7), 3))
    assert [lines(split.held_out) for split in splits] == [[1, 2, 3], [4, 5], [6, 7]]
    assert counts(splits[1].training) == Counter(f"X -> T{n}" for n in (0, 1, 2, 5, 6))


def test_seeded_folds_hold_out_each_tree_once_and_depend_on_the_seed_alone():
    table = numbered_trees(20)
    first, again, other = ([lines(s.held_out) for s in folds(table, 4, n)] for n in (0, 0, 1))
    assert first == again != other
    assert sorted(line for fold in first for line in fold) == list(range(1, 21))
    assert list(map(len, first)) == [5] * 4


def test_a_tree_in_a_fold_still_knows_its_file_and_source():
    write("bank/a.mrg", "(X (A a))\n(X (B b))\n")
    write("bank/b.mrg", "(X (C c))\n(X (D d))\n")
    treebank = list(folds(ranker_of("bank").table, 4))[3].held_out.treebank
    assert (treebank.sentence(0).file, treebank.tree_source(0)) == ("b.mrg", "(X (D d))")


@pytest.mark.parametrize("count", [0, 1, 4])
def test_folds_that_would_leave_a_side_empty_are_refused(count):
    with pytest.raises(TreereviewError, match=f"3 trees cannot be cut into {count} fold"):
        folds(numbered_trees(3), count)


def test_cross_validation_agrees_with_a_count_over_nltk_trees():
    table = ranker_of(SAMPLE).table
    trees = [table.treebank.sentence(n).to_nltk() for n in range(len(table.treebank))]
    middle = (len(trees) + 1) // 2
    halves = [
        {Rule.parse(rule): count for rule, count in oracle.rule_counts(half, "bare").items()}
        for half in (trees[:middle], trees[middle:])
    ]
    rules = unused = unseen = 0
    for training, held_out in (halves, halves[::-1]):
        low = {rule for rule in training | held_out if oracle.similarity(rule, training) <= 2}
        rules += len(low & training.keys())
        unused += len(low - held_out.keys())
        unseen += len(low - training.keys())
    result = generalization(folds(table, 2), ["similarity"], [2])
    assert result.tables["similarity"] == [ThresholdResult(2, rules / 2, unused / 2, unseen / 2)]


@pytest.mark.parametrize("score", SCORES)
def test_default_thresholds_tell_rules_apart_and_can_be_typed_back(score):
    splits = list(folds(ranker_of(SAMPLE).table, 2))
    rows = generalization(splits, [score]).tables[score]
    assert rows[0].rules < rows[-1].rules
    typed = [float(f"{row.threshold:g}") for row in rows]
    assert generalization(splits, [score], typed).tables[score] == rows


def test_a_score_that_is_no_count_is_cut_at_quantiles():
    result = generalization(folds(ranker_of(SAMPLE).table, 2), ["suspicion"])
    shares = [row.rules / result.all_rules.rules for row in result.tables["suspicion"]]
    assert shares == pytest.approx([0.01, 0.05, 0.1, 0.25, 0.5], abs=0.02)


def test_rules_that_occur_once_are_cut_by_similarity_whatever_the_score():
    # The similarities of the four singletons are 0, 2, 10 and 11.
    once = ["A -> X", "B -> X", "C -> X", "D -> X"]
    training = dict.fromkeys(once, 1) | {"B -> X Y": 2, "C -> X Y": 10, "D -> X Y": 11}
    held_out = {"C -> X": 1, "B -> X Y": 1, "E -> X": 1}
    split = Split(table_of(flat_trees(training), "a.mrg"), table_of(flat_trees(held_out), "b.mrg"))
    rows = generalization([split, split], ["bigram"], [7]).singletons
    assert [(row.rules, row.unused) for row in rows] == [(1, 1), (2, 2), (3, 2), (4, 3)]
