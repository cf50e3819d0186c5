import pytest
from hypothesis import given

from tests.building import grammar_of
from tests.grammar.grammars import rule_counts
from treereview.grammar.equivalence import reduction, three_step_classes, two_step_classes
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.schemes.scheme_files import load_scheme

PENN = load_scheme("penn")


def reduced(daughters):
    return reduction(daughters.split(), daughters.split(), PENN)


@pytest.mark.parametrize(
    ("daughters", "collapsed"),
    [
        ("JJ NN NN JJ NN", "JJ NN"),  # 2006, section 3.1.3
        ("NN IN NP IN NP", "NN IN NP"),  # 2006, section 3.1.3
        ("ADVP , RB ADVP", "ADVP RB ADVP"),  # 2006, example 2
        ("NNP , NNP ,", "NNP"),  # 2006, example 3
        ("JJS JJ NN VBZ", "JJ NN VB"),  # 2009, example 5
        ("`` NN ''", "NN"),  # 2009, example 7
        ("-LRB- `` NP '' VP . -RRB-", "NP VP"),  # 2009, example 8
        ("NNP NN", "NNP NN"),  # Proper nouns are kept apart.
        ("-NONE-", "-NONE-"),
        (", PRN .", ", PRN ."),
    ],
)
def test_the_papers_examples_reduce_as_they_say(daughters, collapsed):
    assert " ".join(reduced(daughters).collapsed) == collapsed


def test_the_class_scores_do_not_collapse_repeats():
    """Dickinson and Foster 2009, example 6."""
    classes = two_step_classes(grammar_of({"NP -> NP -LRB- NP , NP -RRB-": 1}), PENN)
    assert classes.grammar.rules() == [Rule.parse("NP -> NP NP NP")]


def test_function_tags_survive_the_merging():
    steps = reduction(["NNS-HLN", "PRN-X"], ["NNS", "PRN"], PENN)
    assert (steps.essential, steps.merged) == (("NNS-HLN",), ("NN-HLN",))


@given(rule_counts(("NN", "NNS", "JJ", ",", "PP"), longest=9))
def test_reducing_a_whole_grammar_agrees_with_reducing_each_rule(counts):
    grammar = Grammar.from_counts(counts)
    two, three = two_step_classes(grammar, PENN), three_step_classes(grammar, PENN)
    for number, rule in enumerate(grammar.rules()):
        steps = reduction(rule.daughters, rule.daughters, PENN)
        assert two.grammar.rule(two.of_rule[number]) == Rule(rule.mother, steps.merged)
        assert three.grammar.rule(three.of_rule[number]) == Rule(rule.mother, steps.collapsed)
    assert three.grammar.count.sum() == sum(counts.values())
