import pytest

from treereview.research.evaluation.evalb import Bracket, BracketCounts, Parameters, score
from treereview.schemes.scheme_files import load_scheme

COLLINS = Parameters.of(load_scheme("penn"))


def brackets(text):
    """From "S 0 4, NP 0 2"."""
    fields = [each.split() for each in text.split(",")]
    return [Bracket(label, int(start), int(end)) for label, start, end in fields]


def scored(tags, gold, parse, conventions=COLLINS):
    return score(tags.split(), brackets(gold), parse and brackets(parse), conventions)


def test_a_wrong_label_counts_only_when_labels_do():
    found = scored("DT NN VBD PRP", "S 0 4, NP 0 2, VP 2 4, NP 3 4", "S 0 4, NP 0 2, NP 2 4")
    assert (found.labelled.recall, found.labelled.precision) == (2 / 4, 2 / 3)
    assert (found.unlabelled.recall, found.unlabelled.precision) == (3 / 4, 1)
    assert found.labelled.f1 == pytest.approx(4 / 7)


@pytest.mark.parametrize("mark", [",", ":", "``", "''", ".", "-NONE-"])
def test_it_does_not_matter_where_a_deleted_tag_is_attached(mark):
    assert scored(f"NN {mark} VBD", "S 0 3, NP 0 2", "S 0 3, NP 0 1").same_label == 2


@pytest.mark.parametrize("mark", ["-LRB-", "HYPH", "$"])
def test_collins_deletes_no_other_marks(mark):
    assert scored(f"NN {mark} VBD", "S 0 3, NP 0 2", "S 0 3, NP 0 1").same_label == 1


def test_a_bracket_over_nothing_but_deleted_tags_is_not_counted():
    found = scored("-NONE- VB , .", "S 0 4, NP 0 1, VP 1 2", "S 0 4, VP 1 2, X 2 4")
    assert (found.gold, found.proposed, found.same_label) == (2, 2, 2)


@pytest.mark.parametrize("top", ["TOP", "ROOT"])
def test_the_top_bracket_earns_nothing(top):
    found = scored("DT NN", f"{top} 0 2, NP 0 2", f"{top} 0 2, VP 0 2")
    assert (found.gold, found.same_label, found.same_span) == (1, 0, 1)


def test_a_particle_counts_as_an_adverb_phrase():
    assert scored("VB RP", "VP 0 2, PRT 1 2", "VP 0 2, ADVP 1 2").same_label == 2


def test_a_bracket_that_is_there_twice_needs_two_partners():
    twice, once = "NP 0 3, NP 0 2", "NP 0 3"
    assert scored("DT NN .", twice, once).labelled.recall == 1 / 2
    assert scored("DT NN .", once, twice).labelled.precision == 1 / 2
    assert scored("DT NN .", twice, twice).same_label == 2
    assert scored("DT NN .", once, "S 0 3, NP 0 2").unlabelled.precision == 1 / 2


def test_brackets_are_summed_before_shares_are_taken():
    right = scored("DT NN", "NP 0 2", "NP 0 2")
    wrong = scored("A B C D", "S 0 4, NP 0 2, VP 2 4", "X 0 4")
    assert (right + wrong).labelled.recall == 1 / 4


def test_an_unparsed_sentence_lowers_coverage_and_not_recall():
    total = scored("DT NN", "NP 0 2", "NP 0 2") + scored("A B C", "S 0 3, VP 1 3", None)
    assert (total.coverage, total.labelled.recall, total.labelled.precision) == (1 / 2, 1, 1)
    assert total.labelled_over_all.recall == 1 / 3


def test_there_are_no_shares_of_nothing():
    nothing = BracketCounts()
    assert {nothing.coverage, nothing.labelled.recall, nothing.labelled.f1} == {None}


def test_another_scheme_deletes_its_own_punctuation():
    negra = Parameters.of(load_scheme("negra"))
    assert scored("NN $, VVFIN", "S 0 3, NP 0 2", "S 0 3, NP 0 1", negra).same_label == 2
