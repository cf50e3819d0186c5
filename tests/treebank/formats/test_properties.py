"""In each format, any tree reads back, and damage to one sentence stays in that sentence."""

import re
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.building import counts, table_of
from tests.treebank.formats.looking import drawn, problems
from tests.treebank.formats.writing import WRITERS
from treereview.errors import TreebankError
from treereview.treebank.formats import FORMAT_NAMES, format_named

DEBRIS = st.sampled_from(["", *"<>&\"'()\t\n #=01", "<!--", "%%", "500", "</s>", "#EOS", "é"])


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=25)
@given(st.data())
def test_written_trees_read_back_the_same(name, data):
    trees, writer = WRITERS[name]
    written = data.draw(st.lists(trees, min_size=1, max_size=3))
    table = table_of("".join(map(writer, written)))
    assert (table.treebank.files[0].format, problems(table)) == (name.split()[0], [])
    assert [drawn(table, n) for n in range(len(written))] == [tree.brackets() for tree in written]
    assert counts(table) == sum((tree.rules() for tree in written), Counter())
    for n, tree in enumerate(written):
        assert table.treebank.tree_source(n) == writer(tree).strip()


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=40)
@given(st.data())
def test_damage_to_one_sentence_never_changes_its_neighbours(name, data):
    trees, writer = WRITERS[name]
    written = data.draw(st.lists(trees, min_size=4, max_size=4))
    texts = list(map(writer, written))
    victim = data.draw(st.integers(0, 3))
    body = texts[victim].rstrip()
    start, end = sorted(data.draw(st.integers(0, len(body))) for _ in range(2))
    texts[victim] = body[:start] + data.draw(DEBRIS) + body[end:] + texts[victim][len(body) :]
    table = table_of("".join(texts))
    on_line = {line: drawn(table, n) for n, line in enumerate(table.treebank.columns.line.tolist())}
    for n, tree in enumerate(written):
        if n != victim:
            assert on_line.get("".join(texts[:n]).count("\n") + 1) == tree.brackets()


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=40)
@given(st.data())
def test_a_sentence_whose_pieces_are_swapped_is_read_or_refused_with_our_own_error(name, data):
    trees, writer = WRITERS[name]
    pieces = re.split(r"(\w+)", writer(data.draw(trees)))
    places = st.integers(0, len(pieces) - 1)
    for place, other in data.draw(st.lists(st.tuples(places, places), max_size=4)):
        pieces[place] = pieces[other]
    text = "".join(pieces).encode()
    for reader in map(format_named, FORMAT_NAMES):
        with suppress(TreebankError):
            for part in reader.read(text):
                assert all(0 <= each.start < each.end <= len(text) for each in part.damage)
                assert (part.columns.depth == 0).sum() == len(part.columns.names)
