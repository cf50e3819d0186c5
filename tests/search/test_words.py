import pytest

from tests.building import table_of
from tests.search.finding import by_words
from treereview.errors import TreereviewError
from treereview.search.query import Query, QueryType

TREES = """
( (SBAR (IN In) (NN order) (S (NP-SBJ (-NONE- *)) (VP (TO to) (VP (VB win))))) (. .) )
( (S (NP (NNP Straße)) (VP (VBZ is) (PP (IN in) (NP (NN order))))) )
( (VP (TO to) (VP (VB go) (RB go) (RB go))) )
"""


def test_capitals_and_empty_elements_do_not_break_a_sequence_but_a_new_tree_does():
    assert by_words(table_of(TREES), "in ORDER to") == [("SBAR -> IN NN S", "In order * to")]


def test_a_hit_is_the_lowest_phrase_over_its_words():
    table = table_of(TREES)
    assert [rule for rule, _ in by_words(table, "order")] == ["SBAR -> IN NN S", "NP -> NN"]
    assert by_words(table, "strasse is") == [("S -> NP VP", "Straße is")]


def test_overlapping_sequences_are_all_found():
    assert len(by_words(table_of(TREES), "go go")) == 2


def test_words_that_only_the_outer_bracket_holds_are_still_found():
    assert by_words(table_of(TREES), "win .") == [("(under no phrase)", "win .")]


def test_a_sequence_longer_than_the_treebank_has_no_hits():
    assert by_words(table_of(TREES), "go " * 40) == []


def test_words_follow_the_sentence_where_branches_cross():
    table = table_of("(S (VP (VB 0=wake) (RP 2=up)) (NP (PRP 1=him)))\n", "t.discbracket")
    assert by_words(table, "him up") == [("S -> VP NP", "him up")]
    assert by_words(table, "wake up") == []


def test_a_leaf_with_spaces_counts_as_its_words():
    table = table_of(
        "1\tin\t_\tADP\t_\t_\t2\tcase\t_\t_\n2\tNew York\t_\tPROPN\t_\t_\t0\troot\t_\t_\n\n",
        "t.conllu",
    )
    assert by_words(table, "york") == [("PROPN -> case HEAD", "New York")]
    assert by_words(table, "in new york") == [("PROPN -> case HEAD", "in New York")]


def test_an_empty_query_is_refused():
    with pytest.raises(TreereviewError, match="nothing to search for"):
        by_words(table_of(TREES), " ")


@pytest.mark.parametrize(
    "typed",
    ["NP<VBZ", "DT $. nn", "DT$.NN", "NP $ VP", "a .. b", "DT . NN", "/^VB/", "(NP)", "NP|PP",
     'i@"the"', '"PRP$" . "NN"'],
)  # fmt: skip
def test_a_pattern_is_known_by_its_operators(typed):
    assert Query.guess(typed) == Query(QueryType.TGREP, typed)


@pytest.mark.parametrize(
    "typed", ["in order to", "yes , sir", "about $ 5", "5 % 6", "and/or", "U.S.", "<", "NP", "..."]
)
def test_anything_else_is_words(typed):
    assert Query.guess(typed) == Query(QueryType.WORDS, typed)


def test_quotes_force_words():
    assert Query.guess(' "a < b" ') == Query(QueryType.WORDS, "a < b")
