"""Diagrams of discontinuous trees."""

import re

from hypothesis import given
from hypothesis import strategies as st

from tests.render.trees import (
    DEEP,
    crossing_occurrences,
    having,
    is_merged,
    picture,
    placed,
    read,
    read_crossing,
    reordered,
    text,
)
from treereview.render.diagram import draw
from treereview.render.glyphs import ASCII
from treereview.render.lines import Role, plain, width

BOAT = """
(S (VP@ (NP (ART Das) (ADJA alte) (NN Boot)) (ADV gestern) (VVPP geflickt))
   (VAFIN hat) (NP (PPOSAT meine) (NN Tante)))
"""
ORDER = "Das alte Boot hat meine Tante gestern geflickt"
FRONTED = read_crossing(BOAT, ORDER)
widths, heights, unfolds = st.integers(0, 160), st.integers(4, 24), st.integers(-1, 5)


def test_stems_cross_the_rules_branches_and_the_words_keep_their_order():
    drawing = draw(*FRONTED, 76, 9)
    assert text(drawing.lines) == picture("""
                                      S
                           ┌──────────┼───────────┐
                         VAFIN        NP          VP
              ┏━━━━━━━━━━━━│━━━━━━━━━━│━━━━━━━━━━━╋━━━━━━━━┓
              NP           │      ┌───┴───┐      ADV      VVPP
         ┌────┼─────┐      │    PPOSAT    NN      │        │
        ART  ADJA   NN     │      │       │       │        │
        Das  alte  Boot   hat   meine   Tante  gestern  geflickt
    """)
    assert drawing.complete


def test_a_crossing_is_not_a_joint_in_ascii():
    assert text(draw(*FRONTED, 76, 7, glyphs=ASCII).lines) == picture("""
                                    S
                         +----------+-----------+
                       VAFIN        NP          VP
              #==========|==========|===========#========#
              NP         |      +---+---+      ADV      VVPP
              ^          |    PPOSAT    NN      |        |
        Das alte Boot   hat   meine   Tante  gestern  geflickt
    """)


def test_the_words_in_the_rules_gap_are_shown_but_are_not_the_rules():
    lines = draw(*FRONTED, 76, 7, unfold=-1).lines
    assert text(lines) == picture("""
                                           VP
              ┏━━━━━━━━━━━━━━━━━━━━━━━━━━━━╋━━━━━━━━┓
              NP                          ADV      VVPP
              △                            │        │
        Das alte Boot  hat meine Tante  gestern  geflickt
    """)
    assert having(Role.RULE_WORD, lines) == ["Das alte Boot", "gestern", "geflickt"]
    assert having(Role.FAINT, lines) == ["hat meine Tante"]


def test_a_narrow_pane_keeps_the_gap():
    assert text(draw(*FRONTED, 38, 7).lines) == picture("""
                        S
                     ┌──┴───┐
                     …      VP
            ┏━━━━━━━━━━━━━━━╋━━━━━━━┓
            NP             ADV     VVPP
            △               │       │
        Das … Boot hat … gestern geflickt
    """)


def test_a_folded_phrase_has_a_triangle_on_each_side_of_its_gap():
    sentence, _ = FRONTED
    assert text(draw(sentence, sentence.root, 76, 7, unfold=-1).lines) == picture("""
                         S
              ┏━━━━━━━━━━╋━━━━━━━━━┓
              VP       VAFIN       NP
              △──────────│─────────│──────────────△
              │          │         △              │
        Das alte Boot   hat   meine Tante  gestern geflickt
    """)


def test_interleaved_phrases_have_their_branches_in_different_rows():
    tree = read_crossing("(S@ (X (A 川) (C かわ)) (Y (B b) (D d)))", "川 b かわ d")
    assert text(draw(*tree, 40, 9).lines) == picture("""
          S
        ┏━┻━┓
        X   Y
        ├───│───┐
        │   ├───│────┐
        A   B   C    D
        川  b  かわ  d
    """)


def test_a_branch_turns_a_corner_to_reach_a_daughter_across_the_gap():
    tree = read_crossing("(S@ (X (Y (A a) (C c) (D d))) (B b))", "a b c d")
    assert text(draw(*tree, 40, 9).lines) == picture("""
         S
        ┏┻━┓
        X  B
        └──│──┐
           │  Y
        ┌──│──┼──┐
        A  │  C  D
        a  b  c  d
    """)


def test_a_huge_tree_unfolds_completely():
    sentence, _ = read(DEEP)
    sentence = reordered(sentence, [1, *range(2, len(sentence.leaves)), 0])
    drawing = draw(sentence, sentence.nodes[500], 76, 7, unfold=5)
    assert drawing.complete
    assert text(drawing.lines).count("w") == len(sentence.leaves)


@given(crossing_occurrences(), widths, heights, unfolds)
def test_words_are_in_order_and_only_the_rules_are_marked(occurrence, columns, rows, unfold):
    sentence, node = occurrence
    lines = draw(sentence, node, columns, rows, unfold).lines
    words = sorted(
        (column + found.start(), int(found[1]), role is Role.RULE_WORD)
        for line in lines
        for role in (Role.WORD, Role.RULE_WORD, Role.FAINT)
        for run, column in placed(line, role)
        for found in re.finditer(r"w(\d+)(?![\d…])", run)
    )
    places, own = [place for _, place, _ in words], {leaf.start for leaf in node.leaves()}
    assert places == sorted(set(places))
    assert all(marked == (place in own) for _, place, marked in words)
    assert all(map(is_merged, lines))


@given(crossing_occurrences(), widths, heights, unfolds)
def test_the_daughters_read_as_the_rule_does(occurrence, columns, rows, unfold):
    sentence, node = occurrence
    drawing = draw(sentence, node, columns, rows, unfold)
    column, row = drawing.focus
    assert placed(drawing.lines[row], Role.RULE_LABEL) == [(node.label, column)]
    assert having(Role.RULE_LABEL, [drawing.lines[row + 2]]) == [d.label for d in node.daughters]


@given(crossing_occurrences(), widths, heights, unfolds)
def test_every_branch_leads_to_the_true_mother(occurrence, columns, rows, unfold):
    sentence, _ = occurrence
    grid = [plain(line).ljust(2000) for line in draw(*occurrence, columns, rows, unfold).lines]
    nodes = {each.label: each for each in sentence.nodes}
    for row, line in enumerate(grid[1:], 1):
        for found in re.finditer(r"N\S*\d", line):
            mothers = {mother_over(grid, row, column) for column in range(*found.span())}
            assert mothers - {None} == {nodes[found[0]].parent.label}


@given(crossing_occurrences(["", "川", "かわうそです"]), widths, heights)
def test_context_never_makes_a_diagram_overflow(occurrence, columns, rows):
    local = draw(*occurrence, columns, rows, unfold=-1).lines
    lines = draw(*occurrence, columns, rows).lines
    assert len(lines) <= max(rows, len(local))
    assert max(map(width, lines)) <= max(columns, *map(width, local))


@given(crossing_occurrences(), widths, heights)
def test_unfolding_ends_with_every_word_and_ascii_is_ascii(occurrence, columns, rows):
    for unfold in (0, 5):
        drawing = draw(*occurrence, columns, rows, unfold, ASCII)
        assert text(drawing.lines).isascii()
    assert drawing.complete
    assert {leaf.word for leaf in occurrence[0].leaves} <= set(text(drawing.lines).split())


def mother_over(grid, row, column):
    """Follow a stem up from a label, as a reader would, to the label that it hangs from."""
    if grid[row - 1][column] not in "│┃┌┬┐┼├┤┏┳┓╋┣┫":
        return None
    row = top_of_stem(grid, row, column)
    if grid[row][column] in "┌┬┐┼├┤┏┳┓╋┣┫":
        bars = re.finditer(r"[┌├└┏┣┗][─━│┃┬┴┼┳┻╋]*[┐┤┘┓┫┛]", grid[row])
        (bar,) = (each for each in bars if each.start() <= column < each.end())
        (joint,) = re.finditer(r"[┴┼├┤└┘┻╋┣┫┗┛]", bar[0])
        column = bar.start() + joint.start()
        row = top_of_stem(grid, row, column)
    (label,) = (m for m in re.finditer(r"N\S*\d", grid[row]) if m.start() <= column < m.end())
    return label[0]


def top_of_stem(grid, row, column):
    row -= 1
    while grid[row][column] in "│┃":
        row -= 1
    return row
