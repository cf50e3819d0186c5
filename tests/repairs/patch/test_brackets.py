import codecs
from pathlib import Path

import pytest

from tests.building import table_of
from tests.repairs.patch.patching import GIT_APPLY, GOLD, PATCH, by_hand, mended

TREE = "(S (NP (DT the) (JJ red) (VBZ fleets)) (VP (VBD sailed)) (RB away))\n"
NP, S = "NP -> DT JJ VBZ", "S -> NP VP RB"


@pytest.mark.parametrize(
    ("rule", "step", "path", "arguments", "old", "new"),
    [
        (NP, "retag", [2], {"to": "NNS"}, "VBZ", "NNS"),
        (NP, "relabel", [], {"to": "NP-SBJ"}, "(NP", "(NP-SBJ"),
        (
            NP,
            "add bracket",
            [1],
            {"to": "X", "sister": 2},
            "(JJ red) (VBZ fleets)",
            "(X (JJ red) (VBZ fleets))",
        ),
        (S, "remove bracket", [1], {}, "(VP (VBD sailed))", "(VBD sailed)"),
        (NP, "move up", [0], {}, "(NP (DT the)", "(DT the) (NP"),
        (NP, "move up", [2], {}, " (VBZ fleets))", ") (VBZ fleets)"),
        (S, "move down", [2], {"sister": 1}, ") (RB away)", " (RB away))"),
        (
            S,
            "move down",
            [0],
            {"sister": 1},
            "(NP (DT the) (JJ red) (VBZ fleets)) (VP",
            "(VP (NP (DT the) (JJ red) (VBZ fleets))",
        ),
    ],
)
def test_each_step_changes_only_its_own_brackets(capsys, rule, step, path, arguments, old, new):
    assert mended(capsys, TREE, rule, step, path, **arguments).decode() == TREE.replace(old, new)


# In each, « and » stand where the bracket X is to open and to close.
DIALECTS = {
    "code and id": "( (S (CODE a) «(D the-the) (CODE b) (N cats-cat)» (V sat-sit)) (ID T,.1))\n",
    "lemma after a space": "(S «(D the the) (N cats cat)» (V sat sit))\n",
    "lemma nodes": "(S «(D the (lemma the)) (N cats (lemma cat))» (V sat (lemma sit)))\n",
    "words in brackets": "7\t(S «(D (the)) (N (sea cats))» (V (sat)))\n",
    "brackets as words": "(S «(D a\\(b) (N ()» (V sat))\n(T (A a) (-RRB- )))\n",
    "comments": "/* (S (D a) */\n(S «(D the)\n# so (D x\n  (N cats)»\n  (V sat))\n",
    "markup": "<S ID=4>\n(S «(D the) (N cats)» (V sat))\n</S>\n",
    "one line": "(T (D the) (N cats)) (S «(D the) (N cats)» (V sat)) (T (D a) (N cat))",
    "no spaces": "(S«(D the)(N cats)»(V sat))\n",
    "lost word": "(S «(D ) (N cats)» (V sat))\n",
    "after damage": "( (T (A a) (B b) )\n( (S «(D the) (N cats)» (V sat)) )\n",
    "crlf": "(T (A a))\r\n(S\r\n  «(D the)\r\n  (N cats)»\r\n  (V sat))\r\n",
    "mixed line ends": "(T (A a))\r\r\n\n(S\r  «(D the)\n  (N cats)»\r\n  (V sat))",
    "only carriage returns": "(T (A a))\r(S «(D the)\r  (N cats)» (V sat))\r",
    "byte-order mark": "\ufeff(S «(D the) (N cats)» (V sat))\x1a",
    "odd spaces": "(S\xa0\u200b«(D\u3000the)\u2003(N 10\xa0000)»\u200e (V sat))\xa0\n",
    "decomposed": "(S «(D de\u0301ja\u0300) (N cafe\u0301)» (V sat))\n",
    "discontinuous": "(S «(D 0=the) (N 1=cats)» (V (A 2=sat) (B 3=on)))\n",
    "sentence after a tab": "(S «(D 0) (N 1)» (V 2))\tthe cats sat\n",
}  # fmt: skip


def bracketed(text, encoding="utf-8"):
    """The file before and after."""
    plain = text.replace("«", "").replace("»", "")
    return plain.encode(encoding), text.replace("«", "(X ").replace("»", ")").encode(encoding)


def with_bracket(capsys, before, **more):
    return mended(capsys, before, "S -> D N V", "add bracket", [0], to="X", sister=1, **more)


@pytest.mark.parametrize("program", [GIT_APPLY, PATCH], ids=["git", "patch"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_other_byte_of_a_dialect_is_kept(capsys, dialect, program):
    before, after = bracketed(DIALECTS[dialect])
    assert with_bracket(capsys, before, program=program) == after


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("latin-1", "café"), ("shift_jis", "表ソ猫"), ("euc_jp", "猫"), ("iso2022_jp", "猫")],
)
def test_the_encoding_is_kept(capsys, encoding, word):
    before, after = bracketed(f"(S «(D {word}) (N {word})» (V {word}))\r\n", encoding)
    assert with_bracket(capsys, before, options={"encoding": encoding}) == after


def test_a_character_with_two_codes_keeps_its_own(capsys):
    rare = b"\xfa\x5b"
    assert rare.decode("cp932").encode("cp932") != rare
    before, after = (t.replace(b"?", rare) for t in bracketed("(S «(D ?) (N ?)» (V ?))\n"))
    assert with_bracket(capsys, before, options={"encoding": "cp932"}) == after


def test_bad_bytes_in_a_neighbour_on_the_same_line_are_kept(capsys):
    text = "\ufeff(T (A ?é)) (S «(D the) (N cats)» (V sat))\n"
    before, after = (t.replace(b"?", b"\xe9\xff") for t in bracketed(text))
    assert with_bracket(capsys, before) == after
    assert after.startswith(codecs.BOM_UTF8)


def test_a_new_label_is_written_in_the_files_encoding(capsys):
    before = "(S (D le) (N café))\n".encode("latin-1")
    after = mended(capsys, before, "S -> D N", "retag", [0], to="DÉT")
    assert after == "(S (DÉT le) (N café))\n".encode("latin-1")


def test_a_moved_label_keeps_its_decomposed_accent(capsys):
    after = mended(capsys, "(S (E\u0301 (A a) (B b)))", "É -> A B", "move up", [0])
    assert after.decode() == "(S (A a) (E\u0301 (B b)))"


def test_a_removed_bracket_leaves_no_blank_line(capsys):
    before = "(S\r\n  (NP\r\n    (D a)\r\n    (N b)\r\n  )\r\n  (V c)\r\n)\r\n"
    after = mended(capsys, before, "S -> NP V", "remove bracket", [0])
    assert after == b"(S\r\n  (D a)\r\n    (N b)\r\n  (V c)\r\n)\r\n"


DROP = {"empties": "drop", "scheme": "penn"}


@pytest.mark.parametrize(
    ("before", "repair", "arguments", "after"),
    [
        (
            "(S (NP (-NONE- *)) (NP (NN a)) (VP (VB b)))",
            ("S -> NP VP", "relabel", [0]),
            {"to": "X"},
            "(S (NP (-NONE- *)) (X (NN a)) (VP (VB b)))",
        ),
        (
            "(S (VP (VB a) (RB b) (NP (-NONE- *T*))))",
            ("VP -> VB RB", "move up", [1]),
            {},
            "(S (VP (VB a) (NP (-NONE- *T*))) (RB b))",
        ),
        (
            "(S (VP (VB a)) (NP (-NONE- *)) (RB b))",
            ("S -> VP RB", "move down", [1]),
            {"sister": 0},
            "(S (VP (VB a) (RB b)) (NP (-NONE- *)))",
        ),
    ],
)
def test_a_dropped_empty_element_keeps_its_mother(capsys, before, repair, arguments, after):
    assert mended(capsys, before, *repair, options=DROP, **arguments).decode() == after


def test_a_code_node_keeps_its_place_in_the_text(capsys):
    before = "(S (VP (VB a) (RB b) (CODE <P_2>)))"
    after = mended(capsys, before, "VP -> VB RB", "move up", [1])
    assert after == b"(S (VP (VB a)) (RB b) (CODE <P_2>))"


def test_discontinuous_daughters_may_be_written_in_any_order(capsys):
    before = "(S (A 0=a) (C 2=c) (B 1=b))\n"
    after = mended(capsys, before, "S -> A B C", "add bracket", [0], to="X", sister=1)
    assert after == b"(S (X (A 0=a) (B 1=b)) (C 2=c))\n"


@pytest.mark.parametrize(
    ("without", "index", "is_after", "with_it"),
    [
        ("(S (A a) (B b))", 1, False, "(S (E *) (A a) (B b))"),
        ("(S (X (A a))\r\n  (B b))", 1, True, "(S (X (A a)) (E *)\r\n  (B b))"),
        ("(S (A as-a) (B bs-b))", 2, True, "(S (A as-a) (B bs-b) (E *))"),
        ("(S (A as a) (B bs b))", 2, False, "(S (A as a) (E *) (B bs b))"),
        ("(S (A a (lemma a)) (B b))", 1, True, "(S (A a (lemma a)) (E *) (B b))"),
        ("(S (A (a)) (B (b)))", 1, True, "(S (A (a)) (E (*)) (B (b)))"),
        ("(S (X (A 0=a) (C 2=c)) (B 1=b))", 2, True, "(S (X (A 0=a) (E 1=*) (C 3=c)) (B 2=b))"),
        ("(S (A 1) (B 2))\ta b", 1, False, "(S (E 1) (A 2) (B 3))\t* a b"),
        ("(S (A 0) (B 1))\ta é", 2, True, "(S (A 0) (B 1) (E 2))\ta é *"),
    ],
)
def test_an_empty_element_is_added_and_deleted_in_the_files_dialect(
    without, index, is_after, with_it
):
    assert by_hand(without, ("add empty", index, "E", "*", is_after)) == (with_it, "")
    Path(GOLD).unlink()
    nodes = table_of(with_it).treebank.sentence(0).nodes
    (added,) = (node.index for node in nodes if node.label == "E")
    assert by_hand(with_it, ("delete empty", added)) == (without, "")


def test_an_empty_element_with_a_hyphen_is_not_left_to_lose_its_end_as_a_lemma():
    after = by_hand("(S (A as-a) (B bs-b))", ("add empty", 1, "E", "0-1"))
    assert after == ("(S (E 0-1-0-1) (A as-a) (B bs-b))", "")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(S (NP (X (-NONE- *)))\n   (V go))", "(S (V go))"),
        ("(S (NP (CODE p) (X (-NONE- *))) (V go))", "(S (CODE p) (V go))"),
        ("(S (NP\n# why\n  (X (-NONE- *))) (V go))", "(S \n# why\n   (V go))"),
    ],
)
def test_emptied_phrases_go_but_not_the_other_text_in_them(before, after):
    assert by_hand(before, ("delete empty", 3)) == (after, "")
