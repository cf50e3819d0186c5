"""CoNLL-2009, Malt-TAB, CoNLL-2012 and Sinica, and the formats that are only named."""

import shutil
from pathlib import Path

import pytest

from tests.building import counts, run, table_of, words, write
from tests.repairs.patch.patching import accept, export, judge_of, mended
from tests.treebank.formats.looking import names, problems
from treereview.treebank.formats import format_named, recognised
from treereview.treebank.formats.format import Extract

DIALECTS = Path(__file__).parents[2] / "fixtures/dialects"
CONLL_2009 = """\
1 Grey grey grey JJ NN _ _ 2 3 NMOD DEP _ _ _
2 owls owl owl NNS NNS pl pl 3 3 SBJ SBJ _ _ A0
3 hoot hoot hoot VBP VBP _ _ 0 0 ROOT ROOT Y hoot.01 _

""".replace(" ", "\t")
MALT = "#\tJJ\t2\tNMOD\nówls\tNNS\t3\tSBJ\nhoot\tVBP\t0\tROOT\n\n"
UNLABELLED = "Grey\tJJ\t2\nowls\tNNS\t3\nhoot\tVBP\t0\n\n"
CONLL_2012 = """\
#begin document (a/b); part 000
a/b  0  0  Gréy   JJ  (TOP(S(NP*  -  -  -  -  *  (ARG0*  (1
a/b  0  1  owls  NNS          *)  -  -  -  -  *       *)  1)
a/b  0  2  hoot  VBP     (VP*)))  -  -  -  -  *     (V*)  -

#end document
"""
SINICA = "#1:1.[0] S(agent:NP(property:VH11:灰|Head:Nab:貓)|Head:VA4:睡)#。(PERIODCATEGORY)\n"
TEXTS = {"conll2009": CONLL_2009, "malttab": MALT, "conll2012": CONLL_2012, "sinica": SINICA}
DEPENDENCIES = {"NNS -> NMOD HEAD": 1, "VBP -> SBJ HEAD": 1}


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (CONLL_2009, DEPENDENCIES),
        (CONLL_2009.replace("\t", "  "), DEPENDENCIES),
        (MALT, DEPENDENCIES),
        (MALT.replace("\t", " ").replace("\n", "\r\n").rstrip(), DEPENDENCIES),
        (UNLABELLED, {"NNS -> JJ HEAD": 1, "VBP -> NNS HEAD": 1}),
        (CONLL_2012, {"TOP -> S": 1, "S -> NP VP": 1, "NP -> JJ NNS": 1, "VP -> VBP": 1}),
        (SINICA, {"S -> NP VA4": 1, "NP -> VH11 Nab": 1}),
        (SINICA[9:].replace(")|", ")"), {"S -> NP VA4": 1, "NP -> VH11 Nab": 1}),
    ],
)
def test_a_file_gives_its_rules(text, rules):
    table = table_of(text)
    assert (counts(table), problems(table)) == (rules, [])


def test_predicted_columns_are_read_where_there_are_no_others():
    text = "1 a _ a _ DT _ _ -1 2 _ NMOD _ _\n2 cat _ cat _ NN _ sg -1 0 _ ROOT _ _\n"
    table = table_of(text.replace(" ", "\t"))
    assert counts(table) == {"NN -> NMOD HEAD": 1}
    assert [(w.lemma, w.features) for w in table.sentence(0).leaves] == [("a", "_"), ("cat", "sg")]


def test_a_sinica_role_is_a_function_and_the_number_names_the_sentence():
    table = table_of(SINICA.replace("灰", "10:30"), labels="function")
    assert "S -> NP-agent VA4-Head" in counts(table)
    assert (names(table), words(table)) == (["1:1.[0]"], ["10:30", "貓", "睡"])


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("conll2009", "\tSBJ\tSBJ\t_\t_\tA0", "", 5, "line 6 has 10 columns, not 12 or more"),
        ("conll2009", "3\t3", "9\t3", 5, "the head of word 2 (line 6), 9, is not in this sentence"),
        ("malttab", "\tSBJ", "", 5, "line 6 has 3 columns, not 4"),
        ("malttab", "\t3", "\t1", 5, "this sentence has a cycle through words 1 and 2"),
        ("conll2012", "*)))", "*))", 8, "this tree lacks 1 closing bracket"),
        ("conll2012", "*)))", "*))))", 8, "this tree has too many closing brackets"),
        ("conll2012", "0  1", "0  5", 8, 'line 9 has the word number "5" where 1 is due'),
        ("conll2012", "(VP*", "(VP", 8, "the sixth column of line 10 is not brackets around a *"),
        ("sinica", "貓)", "貓", 2, "this tree lacks 1 closing bracket"),
        ("sinica", "貓)", "貓))", 2, "a part of this tree stands outside its outermost bracket"),
        ("sinica", "Nab:", "", 2, '"Head:貓" in this tree is not a role, a tag and a word'),
    ],
)
def test_damage_is_reported_and_stays_in_its_sentence(name, old, new, line, cause):
    text = TEXTS[name]
    treebank = (table := table_of(text + text.replace(old, new) + text)).treebank
    assert (len(treebank), problems(table)) == (2, [(line, cause)])
    ((_, damage),) = treebank.damage
    assert treebank.source(0, damage.start, damage.end) == treebank.tree_source(1).replace(old, new)


@pytest.mark.parametrize("name", TEXTS)
def test_exported_trees_are_read_as_they_were(name):
    table = table_of(TEXTS[name] * 2)
    texts = [table.treebank.tree_source(tree) + "\n" for tree in range(2)]
    again = table_of(format_named(name).as_file(Extract(texts, ["", ""], [])), "again")
    assert (again.treebank.files[0].format, counts(again)) == (name, counts(table))


@pytest.mark.parametrize(
    ("name", "node", "marked"),
    [
        ("conll2009", 1, CONLL_2009.split("\n")[:2]),
        ("malttab", 1, MALT.split("\n")[:2]),
        ("conll2012", 2, ["(NP", *CONLL_2012.split("\n")[1:3], "NP"]),
        ("sinica", 1, ["agent:NP", "property:VH11:灰", "Head:Nab:貓", "NP"]),
    ],
)
def test_a_rule_is_marked_in_its_source(name, node, marked):
    treebank = table_of(TEXTS[name]).treebank
    text = treebank.tree_source(0)
    marks = format_named(name).marks(text, *treebank.node(node))
    assert [text[m.start : m.end] for m in marks] == marked


@pytest.mark.parametrize(
    ("text", "repair", "to", "old", "new"),
    [
        (CONLL_2009, ("NNS -> NMOD HEAD", "change upos", [0]), "VBN", "JJ", "VBN"),
        (CONLL_2009, ("VBP -> SBJ HEAD", "change relation", [0]), "OBJ", "3\tSBJ", "3\tOBJ"),
        (MALT, ("NNS -> NMOD HEAD", "attach to grandparent", [0]), "ADV", "2\tNMOD", "3\tADV"),
        (UNLABELLED, ("NNS -> JJ HEAD", "attach to grandparent", [0]), "JJ", "\t2", "\t3"),
        (CONLL_2012, ("NP -> JJ NNS", "retag", [0]), "VBN", "JJ", "VBN"),
        (CONLL_2012, ("NP -> JJ NNS", "relabel", []), "NML", "(NP", "(NML"),
        (SINICA, ("NP -> VH11 Nab", "retag", [0]), "A-apposition", "property:VH11", "apposition:A"),
    ],
)
def test_a_patch_changes_only_the_cells_of_the_repair(capsys, text, repair, to, old, new):
    assert mended(capsys, text, *repair, to=to).decode() == text.replace(old, new)


def test_a_tag_that_stands_in_for_a_relation_is_patched(capsys):
    accept(judge_of(write("t.dp", UNLABELLED)), "NNS -> JJ HEAD", "change upos", [0], to="VBN")
    assert b"-Grey\tJJ\t2\n+Grey\tVBN\t2\n" in export(capsys, "t.dp").out


def test_a_relation_is_not_patched_into_a_file_that_has_none(capsys):
    accept(judge_of(write("t.dp", UNLABELLED)), "NNS -> JJ HEAD", "change relation", [0], to="DT")
    assert "has no column for the relation" in export(capsys, "t.dp").err


@pytest.mark.parametrize(
    "text",
    [
        "owl\tNN\t12\nhoot\tVB\t7\n",
        "owl\tNN\t1\nhoot\tVB\t1\n",
        "1\t2\t0\n2\t3\t1\n",
        "1\towls\towl\tNNS\tNNS\towls\towl\tNNS\t0\tROOT\t_\t_\n",
    ],
)
def test_another_table_is_not_taken_for_trees(text):
    assert recognised(text.encode()) is None


@pytest.mark.parametrize("path", ["bank", "bank/a"])
@pytest.mark.parametrize(
    ("file", "title"),
    [
        ("ccgbank.auto", "CCGbank"),
        ("cgel.cgel", "CGEL"),
        ("proiel.xml", "PROIEL XML"),
        ("lowfat.xml", "lowfat XML"),
    ],
)
def test_a_format_that_is_not_read_is_named_in_one_line(capsys, path, file, title):
    Path("bank").mkdir()
    for name in "abcde":
        shutil.copy(DIALECTS / f"format-{file}", f"bank/{name}")
    status, _, said = run(capsys, "rank", path)
    assert (status, said.count("\n"), "damaged" in said) == (2, 1, False)
    assert f"{title}, which is not read" in said


def test_a_format_that_is_not_read_beside_one_that_is_does_not_fail_a_strict_run(capsys):
    Path("bank").mkdir()
    shutil.copy(DIALECTS / "format-proiel.xml", "bank/a.xml")
    Path("bank/a.mrg").write_text("(S (NP (NNS owls)) (VP (VBP hoot)))\n")
    status, _, said = run(capsys, "rank", "bank", "--strict")
    assert (status, "PROIEL XML, which is not read" in said) == (0, True)


@pytest.mark.parametrize(("prose", "name"), [(0, "conllu"), (20, None)])
def test_an_example_before_prose_makes_no_treebank(prose, name):
    example = b"# Notes\n1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n\n"
    assert recognised(example + b"This is how a word is written.\n" * prose) == name
