from hypothesis import given

from tests.render.trees import dependency_occurrences, is_merged, picture, read_dependencies, text
from treereview.render.glyphs import ASCII
from treereview.render.lines import plain
from treereview.render.outline import outline


def test_words_read_downwards_and_their_numbers_show_where_arcs_cross():
    drawing = outline(
        *read_dependencies("""
            A/DET/2/det boat/NOUN/3/nsubj@ came/VERB/0/root today/NOUN/3/obl
            that/PRON/6/nsubj leaked/VERB/2/acl
        """)
    )
    assert text(drawing.lines) == picture("""
          1 A      DET      ┏━ det
        ▶ 2 boat   NOUN  ┌─ nsubj
          5 that   PRON  │  ┃  ┌─ nsubj
          6 leaked VERB  │  ┗━ acl
          3 came   VERB  root
          4 today  NOUN  └─ obl
    """)
    assert drawing.focus == (11, 1)


def test_a_word_too_long_for_its_column_is_whole_at_the_end_of_its_line():
    word = "long" * 10
    lines = outline(*read_dependencies(f"see/VERB/0/root@ {word}/X/1/obj")).lines
    assert plain(lines[1]) == f"  2 {word[:23]}… X     ┗━ obj  {word}"


def test_a_very_deep_tree_is_outlined():
    words = ["w/X/0/root@", *(f"w/X/{n}/dep" for n in range(1, 1100))]
    assert len(outline(*read_dependencies(" ".join(words))).lines) == 1100


@given(dependency_occurrences())
def test_every_word_has_one_line_and_ascii_is_ascii(occurrence):
    sentence, node = occurrence
    lines = outline(sentence, node, ASCII).lines
    fields = sorted((plain(line)[2:].split() for line in lines), key=lambda each: int(each[0]))
    relations = {each.label: each.relation for each in reversed(sentence.nodes)}
    assert [(each[1], each[2], each[-1]) for each in fields] == [
        (leaf.word, leaf.label, relations[leaf.label]) for leaf in sentence.leaves
    ]
    assert all(is_merged(line) and plain(line).isascii() for line in lines)
