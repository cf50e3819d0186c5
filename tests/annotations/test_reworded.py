"""An error stays an error when other words of its sentence are changed."""

import pytest

from tests.building import run, write
from tests.review.reviews import FILE, reopened, review_of, treebank, visit
from treereview.annotations.model import Verdict

TREE = "( (S {}(NP (DT the) (VBZ fleets)) (VP (VBD {})) (. .)) {})\n"


def judged(name="", on_rule=False):
    review = visit(review_of([TREE.format("", "snak", name)]), "NP -> DT VBZ")
    (review.rules.give if on_rule else review.rules.give_here)(Verdict.ERROR)


@pytest.mark.parametrize("name", ["", "(ID x.1)"])
@pytest.mark.parametrize(("before", "verb"), [("", "sank"), ("(RB then) ", "snak")])
def test_an_occurrence_is_found_after_a_word_is_mended_or_added(capsys, name, before, verb):
    judged(name)
    treebank(["\n", TREE.format(before, verb, name)])
    outcome = run(capsys, "check", "t.mrg")
    assert (outcome.status, outcome.out.startswith("t.mrg:2: judged an error")) == (1, True)
    assert reopened().fixed == []


def test_a_like_sentence_does_not_inherit_the_verdict_of_one_that_was_mended(capsys):
    judged()
    treebank([TREE.format("", "snak", "").replace("VBZ", "NNS"), TREE.format("", "sank", "")])
    assert run(capsys, "check", "t.mrg").status == 0
    assert len(reopened().fixed) == 1


def test_a_rule_that_still_stands_on_its_line_is_not_fixed():
    judged(on_rule=True)
    treebank([TREE.format("", "sank", "")])
    assert reopened().fixed == []


def test_a_check_against_the_verdicts_on_a_stranger_does_not_pass(capsys):
    review_of([TREE.format("", f"w{n}", "") for n in range(9)]).rules.give(Verdict.ERROR)
    outcome = run(capsys, "check", write("other.mrg", "(VP (VB go))"), "-a", FILE)
    assert (outcome.status, "shares no sentence" in outcome.err) == (2, True)
