import pytest

from tests.building import counts, table_of, words
from tests.treebank.formats.looking import drawn, problems

TREE = "(S (VP (VB 0=wake) (RP 2=up)) (NP-OBJ (PRP 1=them)))"


@pytest.mark.parametrize(
    "text",
    [
        TREE,
        "(S (NP-OBJ (PRP 1=them)) (VP (RP 2=up) (VB 0=wake)))",
        "(S (VP (VB 1=wake) (RP 3=up))\n   (NP-OBJ (PRP 2=them)))",
        TREE + "\ta comment :)",
        "(S(VP(VB 1)(RP 3))(NP-OBJ(PRP 2)))\twake them up",
    ],
)
def test_each_way_to_write_a_tree_gives_daughters_in_the_order_of_first_words(text):
    table = table_of(f"{text}\n{text}\n")
    assert (drawn(table, 1), problems(table)) == (TREE, [])
    assert counts(table) == {"S -> VP NP": 2, "VP -> VB RP": 2, "NP -> PRP": 2}
    assert table.treebank.tree_source(1) == text


def test_a_word_may_hold_an_equals_sign_or_be_a_bracket():
    table = table_of("(S (X 1==) (X 0=a=b) (X 2=7) ($( 3=() ($( 4=)))\n" + TREE)
    assert words(table) == ["a=b", "=", "7", "(", ")"]


def test_numbers_among_plain_brackets_are_words():
    table = table_of("(NP (CD 1) (CD 0))\n(NP (NN 0=x) (CD 2) (NN y))\n")
    assert (table.treebank.files[0].format, words(table)) == ("brackets", ["1", "0"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2=up", "1=up", "two words of this tree have the place 1"),
        ("2=up", "3=up", "no word of this tree has the place 2"),
        ("2=up", "up", '"up" in this tree is not a place and a word, like 0=a'),
        ("1=them)))", "1)))\twake them", "this tree and the sentence after it differ in length"),
        ("(S", "", "this tree has 1 closing bracket too many"),
        (")))", "))", "this tree lacks 1 closing bracket"),
    ],
)
def test_a_damaged_tree_is_reported_and_its_neighbours_stay(old, new, cause):
    table = table_of(f"{TREE}\n{TREE.replace(old, new)}\n{TREE}\n")
    assert (problems(table), len(table.treebank)) == ([(2, cause)], 2)
