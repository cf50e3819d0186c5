import gc

import pytest

from tests.building import counts, ranker_of, table_of, words, write
from treereview.errors import TreebankError
from treereview.treebank import limits
from treereview.treebank.formats import brackets
from treereview.treebank.formats.brackets.segments import Stretches

SOUND = "( (S (NP (NN rain)) (VP (VBZ falls))) )\n"


def problems(table):
    return [(problem.line, problem.message) for problem in table.treebank.problems]


def test_root_gives_a_rule_and_an_unlabelled_outer_bracket_does_not():
    table = table_of("(ROOT (NP (NN a)))\n( (NP (NN b)) (. .))\n")
    assert counts(table) == {"ROOT -> NP": 1, "NP -> NN": 2}


def test_nodes_that_are_not_syntax_go_with_what_they_hold_and_leave_empty():
    table = table_of(
        "( (IP (META (CODE x)) (CODE (NP (N y))) (N z)) (ID one))\n( (CODE <page>) (ID two))\n"
    )
    assert counts(table) == {"IP -> N": 1}
    assert table.treebank.columns.names == ["one"]


@pytest.mark.parametrize(
    ("labels", "rule"),
    [("bare", "S -> NP -NONE- ONE+Q PP"), ("function", "S-TPC -> NP-SBJ -NONE- ONE+Q-A PP")],
)
def test_labels_are_cut_as_the_mode_says(labels, rule):
    text = "(S-TPC-2 (NP-SBJ=3-1 *) (-NONE- 0) (ONE+Q-A x) (PP=2 (P y)))"
    assert rule in counts(table_of(text, labels=labels))


def test_dropping_empties_removes_the_nodes_they_leave_empty():
    text = (
        "( (S (NP (-NONE- *)) (VP (VB go) (S (NP (-NONE- *T*))))) )\n( (S (-NONE- *)) )\n" + SOUND
    )
    table = table_of(text, empties="drop")
    assert counts(table) == {
        "S -> VP": 1,
        "VP -> VB": 1,
        "S -> NP VP": 1,
        "NP -> NN": 1,
        "VP -> VBZ": 1,
    }
    assert [table.treebank.sentence(tree).line for tree in range(2)] == [1, 3]


def test_penn_historical_empties_are_known_by_their_words_but_a_zero_is_a_number():
    text = "( (IP-MAT (NP-SBJ *pro*) (VB x) (NP (NUM 0)) (CP (C 0) (NP *T*-1))) )"
    assert counts(table_of(text, empties="drop")) == {"IP -> VB NP": 1, "NP -> NUM": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(NP (D the-the) (N X-rays-x-ray) (, ---) (NP *T*-1))", ["the", "X-rays", "-", "*T*-1"]),
        ("(NP (D the) (A well-known) (N plan))", ["the", "well-known", "plan"]),
        ("(sn (d Los el) (n gatos gato) (F , ,))", ["Los", "gatos", ","]),
        ("(NP (n cats (lemma cat)) (p New York (lemma New York)))", ["cats", "New York"]),
        ("(NP (NN (dog)) (NN\t(ice\n  cream)) (Z (.)))", ["dog", "ice cream", "."]),
        ("(NP (NN (a)) (Z (()) (NN (b)) (Z ())) (NN (c)))", ["a", "(", "b", ")", "c"]),
        ("(NP (g \\() (n a) (g \\)))", ["(", "a", ")"]),
        ("(NP (n a) (g \\)) (n b))", ["a", ")", "b"]),
        ("(NP (n a) (SYM \\) (n b))", ["a", "\\", "b"]),
        ("(NP (PU () (NN a) (PU )))", ["(", "a", ")"]),
        ('(S ($( ") (NN a) ($( "))', ['"', "a", '"']),
        ("(S (NP (NN a) (HYPH )) (VB b))", ["a", "", "b"]),
    ],
)
def test_leaves_of_each_dialect_show_their_words(text, expected):
    table = table_of(text)
    assert (words(table), problems(table)) == (expected, [])


def test_function_plus_category_is_decided_for_the_whole_treebank():
    text = "(STA+fcl (P+v-fin corre) (ADVL/N<[+1]+pp (H+prp em)) (.))"
    assert counts(table_of(text)) == {"fcl -> v-fin pp .": 1, "pp -> prp": 1}
    assert "STA+fcl -> P+v-fin ADVL/N<[+1]+pp ." in counts(table_of(text, labels="function"))


@pytest.mark.parametrize(
    ("before", "name"),
    [
        ("7\t", "7"),
        ("s7: ", "s7"),
        ('<S ID="7">\n', "7"),
        ("# sent_id = 7\n# text = a\n", "7"),
        ("#7 a\n", "7"),
    ],
)
def test_an_id_before_a_tree_names_it(before, name):
    assert table_of(before + SOUND + SOUND).treebank.columns.names == [name, ""]


@pytest.mark.parametrize(
    "chatter",
    [
        "Parsing [sent. 2 len. 5]: Rain (heavy falls .\n",
        "nsubj(falls-2, rain-1)\nroot(ROOT-0, falls-2)\n",
        "Parsing [sent. 1 len. 4]: Dogs (big (very big)) bark\n",
        "Parsing [sent. 2 len. 3]: a ( b\n",
        "(())\n",
        "   done :)\n",
        "/* a (note\n( (S (NP (NN no)))) */\n",
        "/* a comment that has lost its end\n",
        "<!-- (S (NP (NN no))) -->\n",
        ";; (S (NP (NN no)))\n",
    ],
)
def test_text_between_trees_changes_nothing(chatter):
    table = table_of(SOUND + chatter + SOUND + "/* end */\n" * ("lost" not in chatter) + SOUND)
    assert (counts(table)["S -> NP VP"], len(table.treebank), problems(table)) == (3, 3, [])


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP the dog) (VP barked))",
        "(S (NP I) (VP saw (NP a dog)))",
        "(S (NP (the) (dog)) (VP (barked) (loudly)))",
        "( (S (NP-SBJ (NP The old clerk) , (ADJP very tired) ,) (VP will (VP rest)) .))",
    ],
)
def test_trees_without_tags_get_a_message_that_says_so(text):
    with pytest.raises(TreebankError, match=r"t\.mrg.*no part-of-speech tags"):
        table_of(text)


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ("( (S (NP the (NN dog)) (VBZ barks)) )", '"the" stands among brackets'),
        ("( (S (NP (DT the) dog) (VBZ barks)) )", '"dog" stands among brackets'),
        ("( (S ( (DT the) (NN dog)) (VBZ barks)) )", "has no label"),
        ("( (S (NP (NN dog)))) (VP (VBZ barks) )", "bracket"),
        ("(" + "(X " * (limits.DEPTH + 1) + "(N a)" + ")" * (limits.DEPTH + 2), "levels deep"),
        ("( (X " + "(N a)" * (limits.DAUGHTERS + 1) + "))", "daughters"),
        ("( (X (N " + "a" * (limits.TOKEN_BYTES + 1) + ")))", "longer than"),
    ],
    ids=lambda value: value[:30],
)
def test_a_balanced_tree_that_cannot_be_used_is_reported(tree, cause):
    table = table_of(f"{SOUND}{tree}\n{SOUND}")
    [(line, message)] = problems(table)
    assert (line, len(table.treebank)) == (2, 2)
    assert cause in message


def test_the_deepest_tree_allowed_reads_and_converts():
    depth = limits.DEPTH - 1
    table = table_of("(X " * depth + "(N a)" + ")" * depth)
    assert counts(table)["X -> X"] == depth - 1
    assert table.treebank.sentence(0).to_nltk().label() == "X"


def test_a_lacking_and_a_surplus_bracket_in_two_trees_do_not_cancel():
    sound = "(S (NP (NN a)) (VP (VB b)))\n"
    table = table_of(sound + sound[:-2] + "\n" + sound + sound[:-1] + ")\n" + sound)
    assert [line for line, _ in problems(table)] == [2, 4]
    assert len(table.treebank) == 3


def test_a_blank_line_inside_a_tree_does_not_end_it():
    table = table_of("(S\n  (NP (NN a))\n\n  (VP (VB b)))\n\n(S\n  (NP (NN a))\n  (VP (VB b)))\n")
    assert (counts(table)["S -> NP VP"], problems(table)) == (2, [])


def test_a_long_file_reads_the_same_in_blocks(monkeypatch):
    text = "".join(f"{n}\t(S (NP (NN w{n}))\n   (VP (VB b)){')' * (n != 77)}\n" for n in range(200))
    whole = table_of(text)
    monkeypatch.setattr(brackets, "BLOCK_BYTES", 300)
    pieces = table_of(text)
    assert problems(pieces) == problems(whole) == [(155, "this tree lacks 1 closing bracket")]
    assert pieces.treebank.columns.line.tolist() == whole.treebank.columns.line.tolist()
    assert pieces.treebank.columns.names == [str(n) for n in range(200) if n != 77]
    assert pieces.treebank.tree_source(198) == "(S (NP (NN w199))\n   (VP (VB b)))"


def test_a_tree_that_closes_after_its_heading_is_reported_from_its_first_line():
    tree = "( (META (ID a)\n        (URL b)){}\n  (S (NP (NN a))\n     (VP (VB b))))\n\n"
    table = table_of(tree.format("") + tree.format(")") + tree.format(""))
    assert problems(table) == [(6, "this tree has 1 closing bracket too many")]


@pytest.mark.parametrize(
    ("labels", "rule"), [("bare", "NP -> ART NN"), ("function", "NP -> ART-NK NN")]
)
def test_features_inside_a_tag_are_no_part_of_its_category(labels, rule):
    text = "(NP (ART-NK##lem=die## Die) (NN##lem=E-Mail|case=nom## E-Mail))"
    assert counts(table_of(text, labels=labels)) == {rule: 1}


def test_a_bracket_inside_a_word_is_damage_and_not_a_lack_of_tags():
    with pytest.raises(TreebankError, match="every tree is damaged"):
        table_of("(S (NP (NN f(x))) (VP (VB y)))")


def test_the_printed_form_of_ontonotes_is_not_counted_beside_its_trees():
    write("bank/a.parse", SOUND)
    write("bank/a.onf", "Tree:\n-----\n    " + SOUND)
    assert len(ranker_of("bank").table.treebank) == 1


def test_reading_leaves_no_cycle_that_holds_a_block():
    """The reviewer starts with the collector off, and would keep the whole text."""
    gc.collect()
    gc.disable()
    try:
        table_of(SOUND + "( (S (NP (NN cut))\n" + SOUND)
        assert not [held for held in gc.get_objects() if isinstance(held, Stretches)]
    finally:
        gc.enable()
