import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tests.render.trees import (
    ASCII_WORDS,
    DEEP,
    OTTERS,
    WIDE,
    having,
    is_merged,
    occurrences,
    picture,
    placed,
    read,
    text,
)
from treereview.render.diagram import draw
from treereview.render.glyphs import ASCII, UNICODE
from treereview.render.lines import Role, plain, safe, width

widths = st.integers(0, 160)
heights = st.integers(4, 24)
unfolds = st.integers(-1, 5)
glyph_sets = st.sampled_from([UNICODE, ASCII])


def test_a_tree_that_fits_is_drawn_whole_without_its_outer_bracket():
    drawing = draw(*read(OTTERS), 100, 12)
    assert text(drawing.lines) == picture("""
                                                     S
              ┌──────────────────────────────────┬───┴───────────────────────────────────────┐
            NP-SBJ                               VP                                          .
         ┌────┼─────┐       ┌────────────────┬───┴────────────────────┐                      │
         DT   JJ    NN     VBD               NP                       PP                     │
         │    │     │       │      ┏━━━━━━┳━━┻━━━┳━━━━━━┓     ┌───────┴────────┐             │
         │    │     │       │     JJS     JJ     NN    VBZ    IN               NP            │
         │    │     │       │      │      │      │      │     │    ┌────┬──────┼────────┐    │
         │    │     │       │      │      │      │      │     │    DT   JJ     JJ       NN   │
        The  old  ferry  carried  most  young  river  otters  to  the  far  northern  shore  .
    """)


def test_a_low_pane_shows_the_parent_and_folds_the_sisters():
    drawing = draw(*read(OTTERS), 60, 7)
    assert text(drawing.lines) == picture("""
                            VP
           ┌────────────────┼─────────────────────┐
          VBD               NP                    PP
           │      ┏━━━━━━┳━━┻━━━┳━━━━━━┓     ┌────┴─────┐
           │     JJS     JJ     NN    VBZ    IN         NP
           │      │      │      │      │     │          △
        carried  most  young  river  otters  to  the far … shore
    """)


def test_a_sister_is_shortened_before_the_rules_words():
    drawing = draw(*read(OTTERS), 48, 7)
    assert text(drawing.lines) == picture("""
                            VP
           ┌────────────────┼────────────────────┐
          VBD               NP                   PP
           │      ┏━━━━━━┳━━┻━━━┳━━━━━━┓         △
           │     JJS     JJ     NN    VBZ        │
        carried  most  young  river  otters  to … shore
    """)


def test_sisters_that_do_not_fit_give_way_to_an_ellipsis():
    drawing = draw(*read(OTTERS), 32, 7)
    assert text(drawing.lines) == picture("""
                      VP
        ┌─────────────┼────────────────┐
        …             NP               …
            ┏━━━━━━┳━━┻━━━┳━━━━━━┓
           JJS     JJ     NN    VBZ
           most  young  river  otters
    """)


def test_words_are_cut_when_little_more_than_the_labels_fits():
    drawing = draw(*read(OTTERS), 18, 7)
    assert text(drawing.lines) == picture("""
              NP
         ┏━━━━╋━━━┳━━━━┓
        JJS   JJ  NN  VBZ
        most yo… ri… ott…s
    """)


def test_words_stay_whole_when_the_pane_must_scroll_anyway():
    drawing = draw(*read(OTTERS), 10, 7)
    assert text(drawing.lines) == picture("""
                  NP
         ┏━━━━━┳━━┻━━┳━━━━━┓
        JJS    JJ    NN   VBZ
        most young river otters
    """)


def test_the_least_unfolding_shows_the_local_tree_alone():
    drawing = draw(*read(OTTERS), 100, 30, unfold=-1)
    assert text(drawing.lines) == picture("""
                   NP
         ┏━━━━━━┳━━┻━━━┳━━━━━━┓
        JJS     JJ     NN    VBZ
        most  young  river  otters
    """)


def test_words_hang_under_their_tags_when_the_diagram_is_taller_than_the_pane():
    drawing = draw(*read(OTTERS), 60, 7, unfold=5)
    assert text(drawing.lines) == picture("""
                                                     S
              ┌──────────────────────────────────┬───┴───────────────────────────────────────┐
            NP-SBJ                               VP                                          .
         ┌────┼─────┐       ┌────────────────┬───┴────────────────────┐                      .
         DT   JJ    NN     VBD               NP                       PP
        The  old  ferry  carried   ┏━━━━━━┳━━┻━━━┳━━━━━━┓     ┌───────┴────────┐
                                  JJS     JJ     NN    VBZ    IN               NP
                                  most  young  river  otters  to   ┌────┬──────┼────────┐
                                                                   DT   JJ     JJ       NN
                                                                  the  far  northern  shore
    """)


def test_the_rules_branches_stand_out_in_ascii():
    drawing = draw(*read(OTTERS), 60, 7, glyphs=ASCII)
    assert text(drawing.lines) == picture("""
                               VP
           +----------------+--+-------------------+
          VBD               NP                     PP
           |      #======#==#===#======#     +-----+-----+
           |     JJS     JJ     NN    VBZ    IN          NP
           |      |      |      |      |     |           ^
        carried  most  young  river  otters  to  the far ... shore
    """)


def test_double_width_words_line_up_under_their_tags():
    drawing = draw(*read("(PP@ (NP (N かわうそ) (N 祭り)) (P の))"), 40, 7)
    assert text(drawing.lines) == picture("""
                   PP
               ┏━━━┻━━━━┓
               NP       P
           ┌───┴───┐    │
           N       N    │
        かわうそ  祭り  の
    """)


def test_an_outer_bracket_with_several_daughters_is_drawn():
    drawing = draw(*read("( (NP@ (NN rain)) (. !))"), 40, 7)
    assert text(drawing.lines) == picture("""
          ( )
         ┌─┴──┐
         NP   .
         ┃    │
         NN   │
        rain  !
    """)


def test_triangles_are_dropped_to_fit_four_rows():
    drawing = draw(*read("(S@ (NP (DT the) (NN rain)) (VBD fell))"), 40, 4)
    assert text(drawing.lines) == picture("""
               S
           ┏━━━┻━━━┓
           NP     VBD
        the rain  fell
    """)


def test_a_tag_that_has_lost_its_word_has_nothing_under_it():
    drawing = draw(*read("(NP@ (NN rain) (HYPH _) (NN coat))"), 40, 7)
    assert text(drawing.lines) == picture("""
               NP
         ┏━━━━━╋━━━━━┓
         NN   HYPH   NN
        rain        coat
    """)


def test_only_the_rule_has_the_rules_roles():
    lines = draw(*read(OTTERS), 100, 12).lines
    assert having(Role.RULE_LABEL, lines) == ["NP", "JJS", "JJ", "NN", "VBZ"]
    assert having(Role.RULE_WORD, lines) == ["most", "young", "river", "otters"]
    assert len(having(Role.RULE_BRANCH, lines)) == 1


def test_a_diagram_is_complete_only_if_nothing_is_folded_or_cut():
    assert draw(*read(OTTERS), 100, 12).complete
    assert not draw(*read(OTTERS), 100, 7).complete
    assert not draw(*read("(NP@ (NN riverbank))"), 6, 7).complete


def test_control_characters_in_labels_and_words_are_made_visible():
    lines = draw(*read("(N\x07P@ (NN \x1b[2J))"), 40, 7).lines
    assert text(lines).split() == [r"N\x07P", "┃", "NN", r"\x1b[2J"]


def test_a_lone_tag_can_be_drawn():
    assert text(draw(*read("(UH@ oh)"), 40, 7).lines) == "UH\noh"


@pytest.mark.parametrize("tree", [DEEP, WIDE], ids=["deep", "wide"])
def test_a_huge_tree_unfolds_completely(tree):
    drawing = draw(*read(tree), 76, 7, unfold=5)
    sentence, _ = read(tree)
    assert drawing.complete
    assert text(drawing.lines).count("w") == len(sentence.leaves)


@given(occurrences(), widths, heights, st.integers(-1, 0), glyph_sets)
def test_a_diagram_fits_when_the_daughters_labels_fit(occurrence, columns, rows, unfold, glyphs):
    sentence, node = occurrence
    labels = max(len(node.label), len(" ".join(daughter.label for daughter in node.daughters)))
    for room in (labels, labels + columns):
        lines = draw(sentence, node, room, rows, unfold, glyphs).lines
        assert len(lines) <= rows
        assert max(map(width, lines)) <= room


@given(occurrences(), widths, st.integers(0, 24), unfolds)
def test_the_mother_is_at_the_focus_above_all_her_daughters(occurrence, columns, rows, unfold):
    sentence, node = occurrence
    drawing = draw(sentence, node, columns, rows, unfold)
    column, row = drawing.focus
    assert dict(placed(drawing.lines[row], Role.RULE_LABEL)) == {node.label: column}
    daughters = having(Role.RULE_LABEL, [drawing.lines[row + 2]])
    assert daughters == [daughter.label for daughter in node.daughters]
    assert all(map(is_merged, drawing.lines))


@given(occurrences(), heights)
def test_words_sit_under_their_tags(occurrence, rows):
    sentence, node = occurrence
    lines = draw(sentence, node, 200, rows, unfold=5).lines
    tags, words = {}, []
    for row, line in enumerate(lines):
        tags |= {tag: (column, row) for tag, column in placed(line, Role.LABEL, Role.RULE_LABEL)}
        words += [(column, row, word) for word, column in placed(line, Role.WORD, Role.RULE_WORD)]
    for leaf, (column, row, word) in zip(sentence.leaves, sorted(words), strict=True):
        tag_column, tag_row = tags[leaf.label]
        assert word == safe(leaf.word)
        assert row > tag_row
        assert abs(column + cell_len(word) / 2 - tag_column - len(leaf.label) / 2) <= 0.5


@given(occurrences(), heights)
def test_the_whole_tree_is_shown_in_a_pane_of_just_its_size(occurrence, rows):
    whole = draw(*occurrence, 0, rows, unfold=5).lines
    assert draw(*occurrence, max(map(width, whole)) + 8, len(whole)).complete


@given(occurrences(), widths, heights)
def test_each_step_of_unfolding_shows_more_until_all_is_shown(occurrence, columns, rows):
    drawings = [draw(*occurrence, columns, rows, unfold) for unfold in range(6)]
    labels = [set(re.findall(r"N\S*\d", text(drawing.lines))) for drawing in drawings]
    for step in range(5):
        assert labels[step] < labels[step + 1] or drawings[step + 1].complete
    assert drawings[5].complete


@given(occurrences(ASCII_WORDS), widths, heights, unfolds)
def test_ascii_is_ascii(occurrence, columns, rows, unfold):
    for line in draw(*occurrence, columns, rows, unfold, ASCII).lines:
        assert plain(line).isascii()
        assert plain(line).isprintable()
