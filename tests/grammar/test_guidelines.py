import pytest

from tests.building import table_of
from tests.grammar.conllu import conllu
from treereview.grammar.dependencies import Dependencies, dependencies_in
from treereview.grammar.guidelines import Guidelines


def breaches(sentence):
    table = table_of(conllu(sentence), "t.conllu", scheme="ud")
    (words,) = dependencies_in(table, lambda: None)
    assert words == Dependencies.of(table.sentence(0))
    return [(words.forms[b.word], b.title) for b in Guidelines.of(table).breaches(words)]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("go/VERB/0/root up/ADP/1/advmod", [("up", "ADP as advmod")]),
        ("go/VERB/0/root on/ADV/1/punct", [("on", "ADV as punct")]),
        ("go/VERB/0/root !/PUNCT/1/discourse", [("!", "PUNCT as discourse")]),
        ("he/PRON/2/case fell/VERB/0/root", [("he", "PRON as case")]),
        ("owls/NOUN/2/conj larks/NOUN/0/root", [("owls", "conj before its head")]),
        ("I/PRON/3/nsubj we/PRON/3/nsubj go/VERB/0/root", [("go", "more than one subject")]),
        ("feed/VERB/0/root him/PRON/1/obj it/PRON/1/obj", [("feed", "more than one object")]),
        ("I/PRON/2/nsubj can/AUX/3/aux go/VERB/0/root", [("I", "nsubj under aux")]),
        ("see/VERB/0/root owls/NOUN/1/obj today/NOUN/2/obl", [("today", "obl under a nominal")]),
        ("I/PRON/2/nsubj can/AUX/0/root go/VERB/2/xcomp", [("can", "AUX heads its VERB")]),
        (
            "old/ADJ/3/amod ,/PUNCT/4/punct owls/NOUN/4/nsubj hoot/VERB/0/root",
            [(",", "punct crosses an arc")],
        ),
    ],
)
def test_a_breach_is_laid_at_its_word(sentence, expected):
    assert breaches(sentence) == expected


@pytest.mark.parametrize(
    "sentence",
    [
        "at/ADP/3/advmod/ExtPos=ADV least/ADJ/1/fixed go/VERB/0/root",
        "fact/NOUN/4/nsubj:outer is/AUX/4/cop we/PRON/4/nsubj go/VERB/0/root",
        "go/VERB/0/root but/CCONJ/4/cc not/PART/2/advmod/Polarity=Neg run/VERB/1/conj",
        "owls/NOUN/0/root and/CCONJ/4/cc or/CCONJ/2/conj larks/NOUN/1/conj",
        "I/PRON/2/nsubj can/AUX/0/root",
        "it/PRON/3/nsubj is/AUX/3/cop fun/NOUN/0/root today/NOUN/3/obl",
    ],
)
def test_what_the_guidelines_provide_for_is_no_breach(sentence):
    assert breaches(sentence) == []


@pytest.mark.parametrize(
    "sentence",
    [
        "I/PRON/2/subj can/AUX/0/root go/VERB/2/comp:aux now/ADV/3/mod",
        "I/PRP/3/nsubj can/MD/3/aux go/VB/0/root now/RB/3/advmod",
    ],
    ids=["SUD", "CoNLL-X"],
)
@pytest.mark.parametrize("scheme", [None, "ud"])
def test_they_apply_to_no_other_annotation(sentence, scheme):
    assert Guidelines.of(table_of(conllu(sentence) * 3, "t.conllu", scheme=scheme)) is None
