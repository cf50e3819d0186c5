"""Any tree reads back from any layout, and damage to one tree stays in that tree."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import Tree

from tests import oracle
from tests.building import counts, table_of
from treereview.errors import TreebankError

leaves = st.builds(
    lambda tag, word: Tree(tag, [word]),
    st.sampled_from(["NN", "DT", "VBZ", ",", "-NONE-"]),
    st.sampled_from(["a", "þú", "猫", "#", "[x]", "internationalisation"]),
)


def phrases(labels, daughters, least=1):
    return st.builds(Tree, st.sampled_from(labels), st.lists(daughters, min_size=least, max_size=3))


subtrees = st.recursive(leaves, lambda below: phrases(["NP", "VP-2", "S"], below), max_leaves=6)
trees = phrases(["S", "S", "FRAG"], subtrees, least=2)


def flat(tree):
    return tree.pformat(margin=10_000)


def indented(tree):
    return tree.pformat(margin=25)


def wrapped(tree):
    return "( " + indented(tree).replace("\n", "\n  ") + ")"


LAYOUTS = {
    "one a line": lambda tree, n: flat(tree) + "\n",
    "one a line, wrapped": lambda tree, n: f"( {flat(tree)} )\n",
    "one a line, under ROOT": lambda tree, n: flat(Tree("ROOT", [tree])) + "\n",
    "numbered": lambda tree, n: f"{n}\t{flat(tree)}\n",
    "indented": lambda tree, n: indented(tree) + "\n",
    "indented, apart": lambda tree, n: indented(tree) + "\n\n",
    "indented, wrapped": lambda tree, n: wrapped(tree) + "\n",
    "indented, wrapped, apart": lambda tree, n: wrapped(tree) + "\n\n",
    "flush left, wrapped": lambda tree, n: re.sub(r"\n +", "\n", wrapped(tree)) + "\n",
    "all on one line, wrapped": lambda tree, n: f"( {flat(tree)} ) ",
}
UNDAMAGED_LAYOUTS = {
    **LAYOUTS,
    "all on one line": lambda tree, n: flat(tree) + " ",
    "flush left, apart": lambda tree, n: re.sub(r"\n +", "\n", indented(tree)) + "\n\n",
    "double spaced": lambda tree, n: wrapped(tree).replace("\n", "\n\n") + "\n\n",
}


def without_root(rules):
    return {rule: count for rule, count in rules.items() if not rule.startswith("ROOT")}


@pytest.mark.parametrize("layout", UNDAMAGED_LAYOUTS)
@settings(max_examples=20)
@given(st.lists(trees, min_size=1, max_size=4))
def test_written_trees_read_back_the_same(layout, written):
    table = table_of("".join(UNDAMAGED_LAYOUTS[layout](tree, n) for n, tree in enumerate(written)))
    read = [table.treebank.sentence(n).to_nltk() for n in range(len(table.treebank))]
    assert [tree[0] if tree.label() == "ROOT" else tree for tree in read] == written
    assert without_root(counts(table)) == oracle.rule_counts(written)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=30)
@given(st.lists(trees, min_size=5, max_size=5), st.data())
def test_damage_to_one_tree_never_changes_its_neighbours(layout, written, data):
    texts = [LAYOUTS[layout](tree, n) for n, tree in enumerate(written)]
    victim = data.draw(st.integers(0, 4))
    text = texts[victim]
    body, ending = text.rstrip(), text[len(text.rstrip()) :]
    bracket = data.draw(st.sampled_from([m.start() for m in re.finditer(r"[()]", body)][2:]))
    before, after = body[:bracket], body[bracket:]
    lost, doubled, cut_off = before + after[1:], before + after[0] + after, before
    texts[victim] = data.draw(st.sampled_from([lost, doubled, cut_off])) + ending
    table = table_of("".join(texts))
    neighbours = written[:victim] + written[victim + 1 :]
    assert without_root(counts(table)) == oracle.rule_counts(neighbours)
    assert table.treebank.problems[0].line == "".join(texts[:victim]).count("\n") + 1


@given(
    st.lists(
        st.sampled_from([*"(()) \n\n\\#*=", "NP", "(N a)", "(ID x)", "\n(S ", "é"]), max_size=40
    )
)
def test_any_text_is_read_or_refused_with_our_own_error(pieces):
    with suppress(TreebankError):
        treebank = table_of("".join(pieces)).treebank
        assert all(treebank.sentence(tree).leaves for tree in range(len(treebank)))
