from hypothesis import given

from tests.render.trees import (
    ASCII_WORDS,
    DEEP,
    OTTERS,
    having,
    is_merged,
    occurrences,
    read,
    read_crossing,
    text,
)
from treereview.render.glyphs import ASCII
from treereview.render.lines import Role, plain
from treereview.render.outline import outline


def test_the_rule_is_marked_by_a_cursor_and_heavy_branches():
    drawing = outline(*read(OTTERS))
    assert list(map(plain, drawing.lines)) == [
        "  S",
        "  ├─ NP-SBJ (DT The) (JJ old) (NN ferry)",
        "  ├─ VP",
        "  │  ├─ VBD carried",
        "▶ │  ├─ NP",
        "  │  │  ┣━ JJS most",
        "  │  │  ┣━ JJ young",
        "  │  │  ┣━ NN river",
        "  │  │  ┗━ VBZ otters",
        "  │  └─ PP",
        "  │     ├─ IN to",
        "  │     └─ NP (DT the) (JJ far) (JJ northern) (NN shore)",
        "  └─ . .",
    ]
    assert drawing.focus == (8, 4)
    assert drawing.complete


def test_words_are_numbered_and_gaps_named_where_branches_cross():
    tree = "(S (VP@ (NP (D that) (N boat)) (V mended)) (A has) (N she))"
    assert text(outline(*read_crossing(tree, "that boat has she mended")).lines).split("\n") == [
        "  S",
        "▶ ├─ VP  words 1-2, 5",
        "  │  ┣━ NP (D 1:that) (N 2:boat)",
        "  │  ┗━ V 5:mended",
        "  ├─ A 3:has",
        "  └─ N 4:she",
    ]


def test_a_very_deep_tree_is_outlined():
    assert text(outline(*read(DEEP)).lines).count("w") == 1251


@given(occurrences(ASCII_WORDS))
def test_every_node_is_shown_in_order_and_ascii_is_ascii(occurrence):
    sentence, node = occurrence
    lines = outline(sentence, node, ASCII).lines
    labels = [s.text for line in lines for s in line if s.role in (Role.LABEL, Role.RULE_LABEL)]
    assert labels == [each.label for each in sentence.nodes]
    assert having(Role.RULE_LABEL, lines) == [each.label for each in [node, *node.daughters]]
    assert all(is_merged(line) and plain(line).isascii() for line in lines)
    assert "\x1b" not in text(lines)
