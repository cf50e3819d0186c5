from hypothesis import given

from tests import oracle
from tests.building import by_rule, flat_trees, ranker_of, write
from tests.grammar.grammars import rule_counts
from treereview.grammar.grammar import Grammar
from treereview.grammar.similarity import similarity
from treereview.ranking import ad_hoc


def scored(rules, name, reference=None):
    known = (write("reference.mrg", flat_trees(reference)),) if reference else ()
    ranker = ranker_of(write("t.mrg", flat_trees(rules)), reference=known, scheme="penn")
    return by_rule(ranker.table.grammar, ranker.rank(name).score)


@given(rule_counts(), rule_counts(("B", "C", "D")))
def test_the_scores_agree_with_their_definitions(counts, other_counts):
    grammar = Grammar.from_counts(counts)
    for known, reference in ((counts, grammar), (other_counts, Grammar.from_counts(other_counts))):
        for score, definition in (
            (ad_hoc.frequency, lambda rule, of: of.get(rule, 0)),
            (similarity, oracle.similarity),
            (
                ad_hoc.reliability,
                lambda rule, of: of.get(rule, 0) + oracle.similarity(rule, of) / 2,
            ),
            (ad_hoc.bigram, oracle.bigram),
            (ad_hoc.rarest_daughter, oracle.rarest_daughter),
        ):
            expected = [definition(rule, known) for rule in grammar.rules()]
            assert score(grammar, reference).tolist() == expected


def test_an_unseen_rule_is_scored_by_the_similar_rules_of_the_reference():
    """Dickinson and Foster 2009, example 3."""
    unseen = {"NP -> DT RB PRN S": 1, "NP -> JJ `` JJ NN": 1}
    assert scored(unseen, "similarity", {"NP -> JJ JJ NN": 866}) == {
        "NP -> DT RB PRN S": 0,
        "NP -> JJ `` JJ NN": 866,
    }


def test_classes_hide_the_misplaced_quotes_that_reliability_finds():
    """Example 7: as a class, the rule is the very common NP -> NN."""
    rules = {"NP -> `` NN ''": 1, "NP -> NN": 6, "NP -> NNS": 3, "NP -> DT NN": 4}
    assert scored(rules, "reliability")["NP -> `` NN ''"] == 1
    assert scored(rules, "class-reliability")["NP -> `` NN ''"] == 1 + 6 + 3 + 4 / 2
    assert scored(rules, "bigram")["NP -> `` NN ''"] == 1
    assert scored(rules, "class-bigram")["NP -> `` NN ''"] == 1 + 6 + 3


def test_class_scores_use_the_classes_of_the_reference():
    reference = {"NP -> NNS ,": 3, "NP -> DT NN": 4}
    assert scored({"NP -> NN": 9}, "class-reliability", reference) == {"NP -> NN": 3 + 4 / 2}


def test_ties_go_to_the_rule_with_the_rarest_daughter():
    rules = {
        "A -> X X X X": 1,
        "A -> X": 8,
        "B -> Y Y Y": 1,
        "B -> Z": 2,
        "C -> X X X": 1,
        "C -> W": 5,
    }
    ranker = ranker_of(write("t.mrg", flat_trees(rules)))
    first = [str(ranker.table.grammar.rule(n)) for n in ranker.rank("reliability").order[:3]]
    assert first == ["C -> X X X", "B -> Y Y Y", "A -> X X X X"]  # shares of 1/6, 1/3 and 1
