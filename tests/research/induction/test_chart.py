from itertools import product

import pytest
from nltk.grammar import FeatureGrammar
from nltk.parse import FeatureChartParser

from tests.building import SAMPLE
from tests.research.induction.toy import GRAMMAR, learner_of, model_of
from treereview.research.induction.categories import name_of
from treereview.research.induction.inducer import Coverage

GAPS = """
S -> NP[AGR=?a] VP[AGR=?a] | NP S/NP
S/?x -> NP[AGR=?a] VP[AGR=?a]/?x
VP[AGR=?a]/?x -> V[AGR=?a] NP/?x
VP[AGR=?a] -> V[AGR=?a] NP | V[AGR=?a]
NP/NP ->
NP[AGR=[NUM=sg, PER=3]] -> 'it'
NP[AGR=[NUM=pl]] -> 'we' | NP 'and' NP
V[AGR=[NUM=sg]] -> 'sees'
"""


def shape(node):
    if node.category.is_tag:
        return node.category.structure
    return node.category.name, *map(shape, node.daughters)


def nltk_shape(tree):
    return tree if isinstance(tree, str) else (name_of(tree.label()), *map(nltk_shape, tree))


def parses_as_in_nltk(text, sentences):
    ours, theirs = learner_of(text), FeatureChartParser(FeatureGrammar.fromstring(text))
    counts = []
    for tags in sentences:
        found = sorted(str(shape(parse)) for parse in ours.parse(tags, 1000).parses)
        assert found == sorted(str(nltk_shape(tree)) for tree in theirs.parse(tags)), tags
        counts.append(len(found))
    return counts


def test_the_starter_grammar_has_the_parses_that_nltk_finds():
    sentences = (
        "DT NN VBZ NNS IN NN IN NN .",
        "NNS VBZ .",
        "PRP MD VB JJ NN CC NNS",
        "NN POS NN VBD",
    )
    text = (SAMPLE / "english.fcfg").read_text()
    counts = parses_as_in_nltk(text, map(str.split, sentences))
    assert (counts[0] > 3, counts[1], all(counts[2:])) == (True, 0, True)


def test_gaps_and_nested_features_parse_as_in_nltk():
    sentences = [*product(["it", "we", "sees"], repeat=3), ("we", "and", "it", "it", "sees")]
    # X sees Y with X singular, the same with Y fronted, and the last.
    assert sum(parses_as_in_nltk(GAPS, sentences)) == 2 + 2 + 1


def test_only_the_first_parses_of_billions_are_listed():
    parses = learner_of("S -> S S | 'a'").parse("a" * 25, 10).parses
    assert len(set(map(shape, parses))) == 10


def test_a_cycle_of_unary_rules_still_gives_the_shortest_parse_first():
    parses = learner_of("S -> A | S\nA -> S | 'a'").parse("a", 10).parses
    assert shape(parses[0]) == ("S", ("A", "a"))


@pytest.mark.parametrize(
    "growing",
    ["A[F=[G=?x]] -> A[F=?x]", "A[F=[G=?x, H=?x]] -> A[F=?x]", "A[F=<pair(?x,?x)>] -> A[F=?x]"],
)
def test_categories_that_grow_without_end_are_given_up(growing):
    learner = learner_of(f"S -> A 'b'\nA[F=<c>] -> 'a'\n{growing}")
    assert learner.parse("a", 1).outcome is Coverage.GAVE_UP


def test_the_bound_on_edges_is_exact():
    # Three tags, Det, N, V, NP, VP and S, and the dotted rules for NP and S.
    outcomes = [learner_of(edges=n).parse(["DT", "NN", "VBZ"], 1).outcome for n in (10, 11)]
    assert outcomes == [Coverage.GAVE_UP, Coverage.PARSED]


def test_a_sentence_that_is_not_tried_says_why():
    learner = learner_of(GRAMMAR, model_of(), length=3)
    assert learner.learn(["DT"] * 4).outcome is Coverage.TOO_LONG
    assert learner.learn(["DT", "XX"]).outcome is Coverage.UNKNOWN_TAG
