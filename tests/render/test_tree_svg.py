import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.render import trees
from treereview.render.svg import text_width
from treereview.render.tree_svg import tree_svg


def drawn(occurrence, **options):
    return ElementTree.fromstring(tree_svg(*occurrence, "a rule", **options))


def texts(svg, kind=None):
    """Each text with its place, from left to right."""
    groups = [group for group in svg if kind in (None, group.get("class"))]
    found = [(int(t.get("x")), int(t.get("y")), t.text or "") for group in groups for t in group]
    return sorted(found)


def names(svg, kind=None):
    return [text for _, _, text in texts(svg, kind)]


def branches(svg):
    return next(part.get("d") for part in svg if part.get("class") == "branches")


def test_the_rule_stands_out_and_its_branches_reach_its_daughters():
    svg = drawn(trees.read("(S (NP@ (DT the) (JJ wet) (NN otter)) (VP (VB dives)))"))
    labels = {text: (x, y) for x, y, text in texts(svg, "labels")}
    assert set(labels) == {"NP", "DT", "JJ", "NN"}
    assert names(svg, "words") == ["the", "wet", "otter"]
    assert {"S", "VP", "VB", "dives"} < set(names(svg))
    across = {int(x) for x in re.findall(r"[MH](\d+)", branches(svg))}
    assert across == {x for x, _ in labels.values()}
    assert labels["NP"][1] < labels["DT"][1] == labels["NN"][1]


def test_far_phrases_are_folded_to_fit_the_width():
    svg = drawn(trees.read("(S (NP@ (NN otters)) (VP " + "(X word) " * 40 + "))"), width=400)
    assert int(svg.get("width")) <= 400
    assert "word word … word word" in names(svg)


@pytest.mark.parametrize("width", [1, 900])
def test_the_words_of_a_discontinuous_phrase_keep_their_order_around_the_gap(width):
    tree = trees.read_crossing("(S (VP@ (VB wake) (RP up)) (NP (PRP them)))", "wake them up")
    svg = drawn(tree, width=width)
    assert [name for name in names(svg) if name.islower()] == ["wake", "them", "up"]
    assert names(svg, "words") == ["wake", "up"]


def test_the_arcs_from_the_head_stand_out():
    svg = drawn(
        trees.read_dependencies("the/DET/3/det wet/ADJ/3/amod otter/NOUN/4/nsubj@ x/V/0/root")
    )
    labels = {text: y for _, y, text in texts(svg, "labels")}
    assert set(labels) == {"det", "amod", "NOUN"}
    assert labels["det"] < labels["amod"]
    assert branches(svg).count("M") == 2
    assert {"nsubj", "root"} < set(names(svg))


def test_a_wide_letter_gets_at_least_the_size_of_the_font():
    assert text_width("かわうそ") >= 4 * 13
    assert text_width("e\u0301") == text_width("e")


@given(
    st.one_of(trees.occurrences(), trees.crossing_occurrences(), trees.dependency_occurrences()),
    st.sampled_from([1, 400, 860]),
)
def test_every_daughter_is_drawn_and_no_text_is_cut_off_or_on_another(occurrence, width):
    svg, (sentence, mother) = drawn(occurrence, width=width), occurrence
    daughters = [d.relation if sentence.is_dependency else d.label for d in mother.daughters]
    assert set(names(svg, "labels")) == {mother.label, *daughters} - {"HEAD"}
    boxes = [(x, y, text_width(text) / 2) for x, y, text in texts(svg)]
    for x, y, half in boxes:
        assert half <= x <= int(svg.get("width")) - half
        assert 13 <= y < int(svg.get("height"))
    for (x, y, half), (other_x, other_y, other_half) in combinations(boxes, 2):
        assert abs(y - other_y) >= 13 or abs(x - other_x) >= half + other_half


def test_a_very_deep_or_wide_tree_is_drawn():
    assert int(drawn(trees.read(trees.DEEP)).get("height")) < 600
    assert names(drawn(trees.read(trees.WIDE)), "labels").count("NP") == 1000
