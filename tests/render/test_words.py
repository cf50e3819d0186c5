import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.render.trees import (
    ASCII_WORDS,
    OTTERS,
    having,
    is_merged,
    occurrences,
    read,
    read_crossing,
    read_dependencies,
    text,
)
from treereview.render.glyphs import ASCII
from treereview.render.lines import Role, plain, width
from treereview.render.words import marked_sentence
from treereview.treebank.sentence import Sentence


@pytest.mark.parametrize(
    ("cells", "max_lines", "shown"),
    [
        (80, 1, ["The old ferry carried [most young river otters] to the far northern shore ."]),
        (40, 2, ["The old ferry carried [most young river", "otters] to the far northern shore ."]),
        (40, 1, ["… carried [most young river otters] to …"]),
        (26, 1, ["… [most young … otters] …"]),
        (16, 1, ["[most … otters]"]),
        (80, 0, []),
    ],
)
def test_context_is_left_out_before_the_middle_of_the_span(cells, max_lines, shown):
    assert list(map(plain, marked_sentence(*read(OTTERS), cells, max_lines))) == shown


def test_each_run_of_a_discontinuous_phrase_has_its_own_brackets():
    sentence = Sentence.from_rows(
        [
            (0, "S", None, 0),
            (1, "VP", None, 0),
            (2, "VB", "wake", 0),
            (2, "RP", "up", 1),
            (1, "PRP", "them", -1),
        ]
    )
    lines = marked_sentence(sentence, sentence.nodes[1], 40, 1)
    assert text(lines) == "[wake] them [up]"
    assert having(Role.RULE_WORD, lines) == ["[wake]", "[up]"]


def test_a_gap_is_shown_even_when_only_the_span_fits():
    tree = read_crossing("(S (VP@ (V wake) (P up)) (N everybody) (A now))", "wake everybody up now")
    assert text(marked_sentence(*tree, 12, 1)) == "[wake … up]"


def test_the_head_of_a_dependency_rule_stands_out_and_is_kept():
    tree = read_dependencies(
        "All/D/3/det young/A/3/amod otters/N/0/root@ of/P/5/case ours/N/3/nmod"
    )
    lines = marked_sentence(*tree, 21, 1)
    assert text(lines) == "[All … otters … ours]"
    assert having(Role.RULE_LABEL, lines) == ["otters"]


def test_a_span_that_has_lost_its_words_is_still_marked():
    assert text(marked_sentence(*read("(S (X _) (NN rain) (NP@ (X _)))"), 40, 1)) == "rain []"


@given(occurrences(), st.integers(8, 90), st.integers(1, 4))
def test_the_sentence_fits_and_its_span_is_bracketed(occurrence, cells, max_lines):
    lines = marked_sentence(*occurrence, cells, max_lines)
    assert len(lines) <= max_lines
    assert all(width(line) <= cells and is_merged(line) for line in lines)
    marked = "".join(having(Role.RULE_WORD, lines))
    assert (marked[0], marked[-1]) == ("[", "]")


@given(occurrences(ASCII_WORDS), st.integers(0, 90), st.integers(1, 4))
def test_ascii_is_ascii(occurrence, cells, max_lines):
    for line in marked_sentence(*occurrence, cells, max_lines, ASCII):
        assert plain(line).isascii()
        assert plain(line).isprintable()
