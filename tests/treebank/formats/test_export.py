import re

import pytest

from tests.building import counts, ranker_of, table_of, words, write
from tests.treebank.formats.looking import drawn, names, problems

THREE = """#BOS 7 2 899712000 1 %% checked (twice)
Tee\t\tNN\tAkk\tOA\t500
hat\t\tVAFIN\t--\tHD\t501
sie\t\tPPER\tNom\tSB\t501\tSB\t500
%% a comment
gekocht\t\tVVPP\t--\tHD\t500 %% or an adjective?
"\t\t$(\t--\t--\t0
#500\t\tVP\t--\tOC\t501
#501\t\tS\t--\t--\t0
#EOS 7
"""
FOUR = THREE.replace("\t\t", "\tlemma\t")
TABLES = """%% (S (NP (NN no)))
#FORMAT 3
#BOT WORDTAG
-1\tUNKNOWN\tN\tno tag
1\t$(\tN\tother marks
#EOT WORDTAG
"""
TREE = '( (S (VP-OC (NN-OA 0=Tee) (VVPP-HD 3=gekocht)) (VAFIN-HD 1=hat) (PPER-SB 2=sie)) ($( 4="))'


@pytest.mark.parametrize(
    "text",
    [
        THREE,
        FOUR,
        TABLES + THREE,
        "#FORMAT 4\n" + FOUR.rstrip(),
        THREE.replace("\t", "  "),
        FOUR.replace("\n", " \t\n\n"),
    ],
    ids=["3", "4", "tables", "declared", "spaces", "white space"],
)
def test_both_versions_give_the_tree_of_primary_edges(text):
    table = table_of(text)
    assert (drawn(table), names(table), problems(table)) == (TREE, ["7"], [])
    assert counts(table) == {"S -> VP VAFIN PPER": 1, "VP -> NN VVPP": 1}


def test_files_of_both_versions_may_be_pasted_together():
    table = table_of(TABLES + THREE + "some text\n" + FOUR)
    assert [drawn(table, tree) for tree in range(2)] == [TREE, TREE]
    assert (table.treebank.sentence(1).line, table.treebank.tree_source(1)) == (18, FOUR.strip())


def test_lemmas_are_cut_only_from_the_bracket_leaves_of_a_mixed_treebank():
    paths = (
        write("a.export", THREE.replace("Tee", "no-no")),
        write("b.psd", "(IP (N no-no) (V is-i))"),
    )
    table = ranker_of(*paths).table
    assert (words(table, 0)[0], words(table, 1)) == ("no-no", ["no", "is"])
    assert "IP -> N V" in counts(table)


@pytest.mark.parametrize(
    "word", ["#", "#1", "#2019", "#750", "#500", "#0", "%", "New York", "#BOSS"]
)
def test_a_word_may_look_like_markup(word):
    assert words(table_of(THREE.replace("Tee", word)))[0] == word


def test_the_last_word_may_look_like_a_phrase():
    assert words(table_of(THREE.replace('"', "#502")))[-1] == "#502"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("#EOS 7\n", "", "lacks its #EOS line"),
        ("#BOS.*\n", "", "lacks its #BOS line"),
        ("\tAkk", "", "line 12 does not have the columns word, lemma, tag,"),
        ("OA\t500", "OA\t509", "the mother of line 12, #509, is not in this sentence"),
        ("#501", "#500", "line 19 is a second node #500"),
        ("S\t--\t--\t0", "S\t--\t--\t500", "a cycle through nodes #500 and #501"),
        ("\t500", "\t501", "node #500 of this sentence has no daughters"),
    ],
)
def test_a_damaged_sentence_is_reported_and_its_neighbours_stay(old, new, cause):
    table = table_of(FOUR + re.sub(old, new, FOUR) + FOUR)
    [(line, message)] = problems(table)
    assert (line, len(table.treebank)) == (11, 2)
    assert cause in message
