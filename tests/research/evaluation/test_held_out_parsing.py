import pytest

from tests.building import SAMPLE, ranker_of, table_of
from treereview.errors import TreereviewError
from treereview.grammar.compaction.collapsed_trees import collapsed, collapsed_tokens
from treereview.grammar.rule import Rule
from treereview.research.evaluation.generalization import folds
from treereview.research.evaluation.held_out_parsing import Conditions, Trees, evaluate_parsing

SIMPLE = "(NP (DT a) (NN b))\n"
NESTED = f"(NP {SIMPLE} (CC and) {SIMPLE})\n"
FLAT = "(NP (DT a) (NN b) (CC and) (DT a) (NN b))\n"
RARE = "(NP (JJ a) (NN b))\n"


def trees_of(text, wrong=None, **options):
    table = table_of(text, **{"scheme": "penn", **options})
    errors = wrong and table.node_rule == table.grammar.find([Rule.parse(wrong)])[0]
    return Trees.collapsing(table, errors)


def evaluated(training, held_out, max_length=40, sentences=100):
    result = evaluate_parsing(training, held_out, Conditions(max_length, sentences, 1))
    return {row.grammar: row for row in result.rows}


def test_a_flat_rule_that_is_more_probable_than_its_parse_survives_linguistic_compaction():
    # Of 9 tokens, the flat rule has 2. Its parse has the probability 2/9 * (4/9)^2.
    rows = evaluated(trees_of(2 * NESTED + 2 * FLAT + RARE), trees_of(FLAT + RARE))
    found = {
        name: (row.rules, row.score.coverage, row.score.labelled.precision)
        for name, row in rows.items()
    }
    assert found == {
        "full": (4, 1, 1),
        "thresholded": (3, 1 / 2, 1),
        "fully compacted": (3, 1, 2 / 4),
        "linguistic": (4, 1, 1),
        "linguistic + threshold": (3, 1 / 2, 1),
    }


def test_a_flat_rule_that_is_less_probable_does_not():
    # 2/32 is less than 10/32 * (20/32)^2.
    rows = evaluated(trees_of(10 * NESTED + 2 * FLAT), trees_of(NESTED))
    assert [row.rules for row in rows.values()] == [3, 3, 2, 2, 2]
    assert {row.score.labelled.f1 for row in rows.values()} == {1}


def test_removing_a_wrong_rule_can_mend_a_parse():
    rows = evaluated(trees_of(NESTED + FLAT, wrong="NP -> DT NN CC DT NN"), trees_of(NESTED))
    assert [rows[name].score.labelled.recall for name in ("full", "without errors")] == [1 / 3, 1]


def test_a_wrong_unary_rule_takes_with_it_only_the_token_that_it_is_collapsed_into():
    wrong = "(S (NP (-NONE- *)) (NP (NN a)) (ADVP (VP (RB b))))\n"
    right = "(NP (NN one))\n(S (NP (NN a)) (ADVP (RB b)))\n"
    trees = trees_of(right + wrong + f"(VP {SIMPLE})", wrong="VP -> RB")
    assert trees.per_tree(trees.is_error).tolist() == [0, 1, 0]


def test_tokens_are_numbered_as_in_the_collapsed_trees():
    table = ranker_of(SAMPLE).table
    after, token = collapsed(table), collapsed_tokens(table).tolist()
    label = {}
    for node, number in enumerate(token):
        label.setdefault(number, table.treebank.columns.label[node])
    expected = after.treebank.columns.label[after.node_rule >= 0].tolist()
    assert [label[number] for number in range(max(token) + 1)] == expected


@pytest.mark.parametrize("seed", [None, 3])
def test_the_last_fold_is_that_of_evaluate_generalization_and_lends_no_rules(seed):
    trees = trees_of("".join(f"(NP (T{n} a) (NN b))\n" for n in range(11)))
    *_, expected = folds(trees.table, 3, seed)
    for part, table in zip(trees.split(3, seed), vars(expected).values(), strict=True):
        assert part.grammar(part.tokens()).rules() == table.grammar.rules()


def test_the_root_is_weighed_by_its_share_of_the_trees():
    training = trees_of(2 * SIMPLE + "(NP (JJ a) (NN b))" + "(X (DT a) (NN b))")
    assert evaluated(training, trees_of(SIMPLE))["full"].score.same_label == 1


def test_function_tags_are_parsed_with_and_not_scored():
    training = trees_of("(NP-SBJ (DT a) (NN-X b))", labels="function")
    held_out = trees_of("(NP-OBJ (DT a) (NN-X b))", labels="function")
    assert evaluated(training, held_out)["full"].score.labelled.f1 == 1


def test_length_counts_punctuation_and_no_empty_elements():
    held_out = trees_of("(NP (DT a) (NN b) (-NONE- *)) (NP (DT a) (NN b) (. .))")
    score = evaluated(trees_of(SIMPLE), held_out, max_length=2)["full"].score
    assert (score.sentences, score.parsed) == (1, 1)
    with pytest.raises(TreereviewError, match="higher --max-length"):
        evaluated(trees_of(SIMPLE), held_out, max_length=1)


def test_fewer_sentences_are_taken_from_all_over_the_held_out_trees():
    score = evaluated(trees_of(SIMPLE), trees_of(2 * SIMPLE + 2 * RARE), sentences=2)["full"].score
    assert (score.sentences, score.parsed) == (2, 1)


def test_an_outer_bracket_with_several_daughters_is_parsed_and_not_scored():
    trees = trees_of(f"( {SIMPLE} (. .) )")
    score = evaluated(trees, trees)["full"].score
    assert (score.parsed, score.gold, score.proposed, score.same_label) == (1, 1, 1, 1)
