"""The numbered examples are those of Krotov and others 1998."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.building import by_rule, counts, flat_trees, grammar_of, table_of
from tests.grammar.recursive import derives, recursive_counts
from treereview.errors import TreebankError
from treereview.grammar.compaction.collapsed_trees import collapsed
from treereview.grammar.compaction.redundant_rules import (
    fully_compacted,
    linguistically_compacted,
    staged,
    thresholded,
)
from treereview.grammar.grammar import Grammar

FLAT, COORDINATION, SIMPLE = "NP -> DT NN CC DT NN", "NP -> NP CC NP", "NP -> DT NN"


def left(compact, rules):
    grammar = compact(grammar_of(rules))
    return by_rule(grammar, grammar.count)


def test_rule_1_is_parsed_by_rules_2_and_3():
    rules = {FLAT: 9, COORDINATION: 2, SIMPLE: 3}
    assert left(fully_compacted, rules) == {COORDINATION: 2, SIMPLE: 3}


@pytest.mark.parametrize(("first", "second"), [("A -> B B", "A -> C C"), ("A -> C C", "A -> B B")])
def test_of_rules_8_and_9_the_one_that_is_addressed_first_goes(first, second):
    rules_6_and_7 = {"B -> C": 1, "C -> B": 1}
    rules = rules_6_and_7 | {first: 1, second: 2}
    assert left(fully_compacted, rules) == rules_6_and_7 | {second: 2}


@pytest.mark.parametrize(("count", "stays"), [(1, False), (2, True), (3, True)])
def test_rule_10_stays_unless_its_parse_by_11_and_12_is_more_probable(count, stays):
    # A quarter of NPs have a PP, so the parse is worth 2 of the 8 tokens of rule 11.
    rules = {"VP -> VB NP PP": count, "VP -> VB NP": 8, "NP -> NP PP": 1, SIMPLE: 3}
    assert left(linguistically_compacted, rules).keys() == rules.keys() - (
        set() if stays else {"VP -> VB NP PP"}
    )
    assert "VP -> VB NP PP" not in left(fully_compacted, rules)


def test_a_threshold_drops_the_rules_that_occur_no_more_often():
    assert left(thresholded, {FLAT: 1, SIMPLE: 2}) == {SIMPLE: 2}
    nothing = thresholded(grammar_of({SIMPLE: 2}), 2)
    assert len(fully_compacted(nothing)) == len(linguistically_compacted(nothing)) == 0


@pytest.mark.parametrize("compact", [fully_compacted, linguistically_compacted])
@settings(max_examples=40)
@given(rules=recursive_counts())
def test_coverage_is_kept(compact, rules):
    kept = compact(Grammar.from_counts(rules)).rules()
    assert all(derives(kept, rule.mother, rule.daughters) for rule in rules)


@settings(max_examples=40)
@given(recursive_counts())
def test_full_compaction_leaves_no_redundant_rule(rules):
    kept = set(fully_compacted(Grammar.from_counts(rules)).rules())
    assert not any(derives(kept - {rule}, rule.mother, rule.daughters) for rule in kept)


@settings(max_examples=60)
@given(recursive_counts(shortest=2), st.data())
def test_without_unary_rules_the_papers_loop_gives_the_same_in_any_order(rules, data):
    kept = set(rules)
    for rule in data.draw(st.permutations(sorted(rules))):
        if derives(kept - {rule}, rule.mother, rule.daughters):
            kept.remove(rule)
    assert set(fully_compacted(Grammar.from_counts(rules)).rules()) == kept


def test_collapsing_gives_the_rules_of_the_papers_example():
    tree = "( (S (NP (-NONE- *)) (VP (VB add) (NP (QP (RB about) (CD ten)))) (. .)) )"
    table = collapsed(table_of(tree, scheme="penn"))
    assert counts(table) == {"S -> VP .": 1, "VP -> VB QP": 1, "QP -> RB CD": 1}


def test_collapsed_trees_keep_their_words_and_lines_and_one_word_is_no_tree():
    trees = [
        "( (S (NP (-NONE- *)) (VP (VB Go))) )",
        "(ROOT (S (VP (VB See) (NP (NP (PRP it))))))",
        "( (S (NP (PRP It)) (VP (VBD fell))) )",
    ]
    treebank = collapsed(table_of("\n".join(trees), scheme="penn")).treebank
    sentences = map(treebank.sentence, range(len(treebank)))
    assert [(sentence.line, str(sentence.root.to_nltk())) for sentence in sentences] == [
        (2, "(VP (VB See) (PRP it))"),
        (3, "(S (PRP It) (VBD fell))"),
    ]


def test_a_treebank_that_collapses_to_nothing_is_refused():
    with pytest.raises(TreebankError, match="no rule is left"):
        collapsed(table_of("( (NP (NN tree)) )"))


def test_a_later_stage_makes_an_earlier_rule_redundant():
    table = table_of(flat_trees({FLAT: 2, SIMPLE: 3, COORDINATION: 1}))
    shares = []
    stages = staged(table, 3, progress=shares.append)
    assert [(s.trees, len(s.grammar), by_rule(s.compacted, s.compacted.count)) for s in stages] == [
        (2, 1, {FLAT: 2}),
        (4, 2, {FLAT: 2, SIMPLE: 2}),
        (6, 3, {SIMPLE: 3, COORDINATION: 1}),
    ]
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_a_rule_that_comes_back_in_a_later_stage_has_all_its_tokens():
    stages = staged(table_of(flat_trees({SIMPLE: 2})), 10, lambda g, _: thresholded(g))
    assert [stage.compacted.count.tolist() for stage in stages] == [[], [2]]
