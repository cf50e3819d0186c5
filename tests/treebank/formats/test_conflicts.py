"""What a git merge leaves in a file is damage, in every format."""

import pytest

from tests.building import run, table_of, words, write
from tests.treebank.formats.looking import problems
from tests.treebank.formats.writing import WRITERS, Dependencies, Node

FORMATS = [*WRITERS, "brackets"]


def tree(name, word):
    if name == "brackets":
        return f"( (S (NN a)\n     (NN {word})\n     (NN z)) )\n"
    if name == "conllu":
        rows = [("a", "NN", 0, "root"), (word, "NN", 1, "obj"), ("z", "NN", 1, "obj")]
        return WRITERS[name][1](Dependencies(rows))
    leaves = [Node("NN", "--", [], place, each) for place, each in enumerate(["a", word, "z"])]
    return WRITERS[name][1](Node("S", "--", leaves, 0))


def conflict(ours, theirs, base=None, size=7):
    middle = "" if base is None else f"{'|' * size} base\n{base}"
    return f"{'<' * size} HEAD\n{ours}{middle}{'=' * size}\n{theirs}{'>' * size} 1a2b (Mend (it))\n"


def found(table):
    treebank = table.treebank
    lines = treebank.columns.line.tolist()
    return [(words(table, n)[1], line, treebank.tree_source(n)) for n, line in enumerate(lines)]


def assert_only_the_rest_is_read(name, before, damaged, after, line_end="\n"):
    texts = [[tree(name, word) for word in some] for some in (before, after)]
    head, tail = map("".join, texts)
    table = table_of((head + damaged + tail).replace("\n", line_end))
    blanked = table_of(head + "\n" * damaged.count("\n") + tail, "blanked.mrg")
    assert found(table) == found(blanked)
    assert [word for word, _, _ in found(table)] == [*before, *after]
    ((line, cause),) = problems(table)
    assert line == head.count("\n") + 1
    assert "a git merge left a conflict" in cause


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(("before", "after"), [("b", "c"), ("", "bc"), ("bc", "")])
def test_neither_side_of_a_conflict_is_counted(name, before, after):
    ours, theirs, base = (tree(name, word) for word in ("ours", "theirs", "base"))
    assert_only_the_rest_is_read(name, before, conflict(ours, theirs), after)
    assert_only_the_rest_is_read(name, before, conflict(ours, theirs, base, 12), after, "\r\n")
    assert_only_the_rest_is_read(name, before, conflict("", theirs * 2), after)
    nested = conflict(ours, theirs, conflict(base, base, size=9))
    assert_only_the_rest_is_read(name, before, nested, after)


@pytest.mark.parametrize("name", FORMATS)
def test_a_conflict_on_any_line_of_a_tree_costs_that_tree_alone(name):
    lines = tree(name, "ours").rstrip("\n").splitlines()
    lines = [f"{line}\n" for line in lines]
    gap = "\n" * (name == "conllu")
    for n, line in enumerate(lines):
        one_sided = [("", line), (line, "")] if n else []
        for sides in (line, line.replace("ours", "theirs")), *one_sided:
            damaged = "".join([*lines[:n], conflict(*sides), *lines[n + 1 :], gap])
            assert_only_the_rest_is_read(name, "b", damaged, "c")


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_is_all_conflict_fails_the_check(name, capsys):
    text = conflict(tree(name, "ours"), tree(name, "theirs"))
    outcome = run(capsys, "check", write("t.txt", text))
    last = text.count("\n")
    assert outcome.status == 1
    assert outcome.out.startswith(f"t.txt:1: a git merge left a conflict on lines 1 to {last};")


@pytest.mark.parametrize("marker", ["<<<<<<< HEAD\n", ">>>>>>> main\n"])
def test_a_marker_that_was_left_over_is_reported(marker):
    assert_only_the_rest_is_read("brackets", "b", marker, "c")


@pytest.mark.parametrize("name", FORMATS)
def test_rulers_and_words_are_no_conflict(name):
    header = "<<<<<<<<<<\nTitle\n==========\nPart\n=======\n>>>>>>>>>>\n\n"
    signs = ["<<<<<<<", "=======", ">>>>>>>"]
    table = table_of(header + "".join(tree(name, word) for word in signs))
    assert ([word for word, _, _ in found(table)], problems(table)) == (signs, [])


def test_the_columns_that_a_first_sentence_in_conflict_names_still_hold():
    first, second = "1\ta\tNN\t0\troot\n", "2\tb\tNN\t1\tobj\n"
    columns = "# global.columns = ID FORM UPOS HEAD DEPREL\n"
    table = table_of(f"{columns}{first}{conflict(second, second)}\n{first}{second}")
    assert (words(table), len(problems(table))) == (["a", "b"], 1)
