"""The files that `evaluate parsing` writes for evalb."""

from collections import Counter
from pathlib import Path

import pytest
from nltk import Tree

from tests.building import SAMPLE, flat_trees, run, write

FILES = ["full", "thresholded", "fully-compacted", "linguistic", "linguistic-threshold"]


def lines(name):
    return Path("out", name).read_text("utf-8").splitlines()


def read_as_evalb(line):
    """A tree's words and its labelled brackets, under the parameter file."""
    settings = [setting.split() for setting in lines("evalb.prm")]
    deleted = {values[0] for key, *values in settings if key == "DELETE_LABEL"}
    equal = dict(values for key, *values in settings if key == "EQ_LABEL")
    words, brackets = [], Counter()

    def visit(node):
        start, label = len(words), node.label()
        if isinstance(node[0], str):
            words.extend([] if label in deleted else node)
            return
        for daughter in node:
            visit(daughter)
        if label not in deleted and start < len(words):
            brackets[equal.get(label, label), start, len(words)] += 1

    visit(Tree.fromstring(line))
    return words, brackets


@pytest.mark.parametrize("options", ["", "--scheme penn-historical", "--labels function"])
def test_the_files_give_the_scores_that_are_reported(capsys, options):
    command = "evaluate", "parsing", SAMPLE / "demo", "--format", "json", "-o", "out"
    result = run(capsys, *command, *options.split()).json
    for row, name in zip(result["rows"], FILES, strict=True):
        found = Counter()
        for gold, parse in zip(lines("gold.gld"), lines(f"{name}.tst"), strict=True):
            if parse:
                (words, wanted), (same_words, given) = read_as_evalb(gold), read_as_evalb(parse)
                assert words == same_words
                matched = (wanted & given).total()
                found.update(matched=matched, gold=wanted.total(), proposed=given.total())
        assert found == {key: row["labelled"][key] for key in ("matched", "gold", "proposed")}


def test_trees_are_collapsed_and_a_sentence_without_a_parse_is_an_empty_line(capsys):
    training = write("a.mrg", flat_trees({"S -> PRP VBD": 1}))
    trees = f"( (S-1 (NP (PRP We)) (VP (VBD won) (NP (-NONE- *)))) )\n(NP (DT a) (NN {'é' * 60}))"
    outcome = run(
        capsys, "evaluate", "parsing", training, "--held-out", write("b.mrg", trees), "-o", "out"
    )
    assert outcome.out.endswith("evalb -p evalb.prm gold.gld full.tst\n")
    assert lines("gold.gld") == ["(S (PRP We) (VBD won))", f"(NP (DT a) (NN {'é' * 49}))"]
    assert lines("full.tst") == ["(S (PRP We) (VBD won))", ""]


@pytest.mark.parametrize("name", ["gold.gld", "evalb.prm", "without-errors.tst"])
def test_the_files_of_another_run_are_neither_replaced_nor_mixed_with(capsys, name):
    write(f"out/{name}", "kept")
    bank = write("t.mrg", flat_trees({"NP -> DT NN": 10}))
    outcome = run(capsys, "evaluate", "parsing", bank, "-o", "out")
    assert (outcome.status, "name a new folder" in outcome.err) == (2, True)
    assert [path.read_text() for path in Path("out").iterdir()] == ["kept"]
