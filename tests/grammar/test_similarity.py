from hypothesis import given
from rapidfuzz.distance import Indel

from tests import oracle
from tests.building import by_rule, grammar_of
from tests.grammar.grammars import rule_counts
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.grammar.similarity import Neighbourhood, similarity


def test_a_substitution_is_not_similar():
    """Dickinson and Foster 2009, section 2: VP -> VB lends nothing to VP -> RB."""
    grammar = grammar_of({"VP -> RB": 1, "VP -> VB": 760})
    assert by_rule(grammar, similarity(grammar, grammar)) == {"VP -> RB": 0, "VP -> VB": 0}


def test_two_adjective_rules_meet_in_the_rule_without_one():
    """Section 3.1, with its counts."""
    grammar = grammar_of({"NP -> DT JJ NN": 9866, "NP -> DT JJR NN": 234, "NP -> DT NN": 29217})
    assert by_rule(grammar, similarity(grammar, grammar)) == {
        "NP -> DT JJ NN": 29217,
        "NP -> DT JJR NN": 29217,
        "NP -> DT NN": 9866 + 234,
    }


def test_a_similar_rule_that_is_reached_in_two_ways_counts_once():
    grammar = grammar_of({"NP -> JJ JJ NN": 1, "NP -> JJ NN": 5})
    assert by_rule(grammar, similarity(grammar, grammar)) == {"NP -> JJ JJ NN": 5, "NP -> JJ NN": 1}


def test_nearness_is_over_labels_and_not_their_letters():
    grammar = grammar_of({"NP -> NNS VBZ": 1, "NP -> NN VBZ DT JJ": 1, "NP -> WHADVP NN VBZ": 1})
    near = Neighbourhood(grammar).around(Rule.parse("NP -> NN VBZ"), 1)
    assert [(str(grammar.rule(n.number)), n.edits) for n in near] == [("NP -> WHADVP NN VBZ", 1)]


@given(rule_counts(longest=8))
def test_the_neighbours_are_all_similar_rules_and_then_the_nearest(counts):
    grammar = Grammar.from_counts(counts)
    neighbourhood = Neighbourhood(grammar)
    for rule in counts:
        sisters = [other for other in counts if other.mother == rule.mother and other != rule]
        expected = sorted(
            (Indel.distance(rule.daughters, o.daughters), -counts[o]) for o in sisters
        )
        similar = sum(oracle.are_similar(rule, other) for other in sisters)
        found = [(n.edits, -grammar.count[n.number]) for n in neighbourhood.around(rule, 3)]
        assert found == expected[: max(3, similar)]
