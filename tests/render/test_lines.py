import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.render.trees import is_merged
from treereview.render.lines import Role, Span, clip, plain, safe, width, wrap

lines = st.lists(
    st.builds(Span, st.text("ab 川\u0301", max_size=12), st.sampled_from([Role.WORD, Role.LABEL]))
)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("\x1b[2J", r"\x1b[2J"),
        ("a\tb\n", r"a\tb\n"),
        ("\x7f\x9b", r"\x7f\x9b"),
        ("\u202eabc\u2066", r"\u202eabc\u2066"),
        ("\u2028", r"\u2028"),
        ("\udc80", r"\udc80"),
    ],
)
def test_what_a_terminal_would_obey_is_made_visible(text, shown):
    assert safe(text) == shown


@pytest.mark.parametrize("text", ["þú", "川\u3000端", "e\u0301", "می\u200cروم", "1\xa0000", "a\\b"])
def test_the_text_of_any_language_is_left_alone(text):
    assert safe(text) == text


def test_width_is_in_cells():
    assert width([Span("川a"), Span("e\u0301", Role.WORD)]) == 4


@pytest.mark.parametrize(
    ("text", "cells", "ellipsis", "clipped"),
    [
        ("otter", 5, "…", "otter"),
        ("otter", 4, "…", "ott…"),
        ("otter", 4, "...", "o..."),
        ("otter", 2, "...", ".."),
        ("otter", 0, "…", ""),
        ("かわうそ", 4, "…", "か…"),
        ("e\u0301te\u0301", 2, "…", "e\u0301…"),
    ],
)
def test_a_clipped_line_ends_in_an_ellipsis(text, cells, ellipsis, clipped):
    assert plain(clip([Span(text)], cells, ellipsis)) == clipped


def test_wrapping_keeps_roles_and_does_not_break_where_they_change():
    line = [Span("an ot"), Span("ter swims by", Role.WORD)]
    assert wrap(line, 7, indent=2) == [
        [Span("an")],
        [Span("  ot"), Span("ter", Role.WORD)],
        [Span("  "), Span("swims", Role.WORD)],
        [Span("  "), Span("by", Role.WORD)],
    ]


def test_an_overlong_word_is_broken_between_characters():
    assert list(map(plain, wrap([Span("かわうそ祭 a")], 5))) == ["かわ", "うそ", "祭 a"]


def test_spaces_within_a_line_are_kept():
    assert wrap([Span("  12  NP")], 20) == [[Span("  12  NP")]]


def test_an_empty_line_wraps_to_one_empty_line():
    assert wrap([], 10) == [[]]


def test_wrapping_to_no_width_gives_a_character_a_line():
    assert list(map(plain, wrap([Span("a川 b")], 0))) == ["a", "川", "b"]


@given(lines, st.integers(-1, 30))
def test_a_clipped_line_fits(line, cells):
    assert width(clip(line, cells)) <= max(cells, 0)
    assert is_merged(clip(line, cells))


@given(lines, st.integers(2, 20), st.integers(0, 25))
def test_wrapped_lines_fit_and_lose_only_spaces(line, cells, indent):
    def letters(spans):
        return [(letter, role) for text, role in spans for letter in text if letter != " "]

    wrapped = wrap(line, cells, indent)
    assert all(width(each) <= cells and is_merged(each) for each in wrapped)
    assert letters(span for each in wrapped for span in each) == letters(line)
