from xml.etree import ElementTree

import pytest

from tests.render.trees import picture, read_dependencies, text
from treereview.render.diagram import draw
from treereview.render.outline import outline
from treereview.render.tree_svg import tree_svg

SENTENCE, SLEEPS = read_dependencies(
    "feles/N/2/sub dormit/V/0/pred@ canis/N/4/sub latrat/V/0/pred ./U/0/punctuation"
)
CENTRES = pytest.mark.parametrize("node", [SLEEPS, SENTENCE.root])


@CENTRES
def test_each_of_several_roots_has_its_arcs_and_its_relation(node):
    assert text(draw(SENTENCE, node, 80, 9).lines) == picture("""
                pred           pred         punctuation
          ┏━sub━┓│       ┌─sub─┐│                │
          ▼     ┃▽       ▽     │▽                ▽
        feles  dormit  canis  latrat             .
          N      V       N      V                U
    """)


@CENTRES
def test_the_outline_has_each_root_in_its_turn(node):
    assert text(outline(SENTENCE, node).lines) == picture("""
          1 feles  N  ┏━ sub
        ▶ 2 dormit V  pred
          3 canis  N  ┌─ sub
          4 latrat V  pred
          5 .      U  punctuation
    """)


@CENTRES
def test_the_svg_has_every_root(node):
    texts = list(ElementTree.fromstring(tree_svg(SENTENCE, node, "")).itertext())
    assert [texts.count(each) for each in ("pred", "sub", "punctuation", "latrat")] == [2, 2, 1, 1]


@pytest.mark.parametrize("columns", range(20, 50, 3))
def test_a_root_without_dependents_can_be_the_centre(columns):
    drawing = draw(SENTENCE, SENTENCE.root, columns, 9, opened=[SENTENCE.leaves[-1]])
    x, y = drawing.focus
    lines = text(drawing.lines).split("\n")
    assert lines[y][x] == "U"
    assert set(lines[0].split()) - {"pred"} == {"punctuation"}
    assert max(map(len, lines)) <= columns
