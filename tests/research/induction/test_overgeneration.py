from tests.research.induction.toy import learner_of
from treereview.research.induction.inducer import Tagged
from treereview.research.induction.overgeneration import SHUFFLES, Acceptance, shuffles


def tagged(text):
    return Tagged(tuple(text.lower().split()), tuple(text.split()), "t.mrg", 1)


def test_a_shuffle_keeps_the_closing_punctuation_and_is_no_real_sentence():
    drawn = shuffles([tagged("A B C . ''"), tagged("B A C . ''")])
    assert len(drawn) == SHUFFLES
    assert set(map("".join, drawn)) == {"ACB.''", "BCA.''", "CAB.''", "CBA.''"}


def test_sentences_with_no_other_order_give_no_figure():
    drawn = shuffles([tagged("A ."), tagged("A A"), tagged("!")])
    assert (drawn, shuffles([]), Acceptance.of(learner_of(), drawn).share) == ([], [], None)


def test_a_sentence_that_is_given_up_is_counted_apart():
    sentences = [("DT", "NN", "VBZ"), ("NN",)]
    assert Acceptance.of(learner_of(), sentences) == Acceptance(2, 1, 0)
    assert Acceptance.of(learner_of(edges=4), sentences) == Acceptance(2, 0, 1)
