"""Awkward files, and samples of real treebanks, opened with no options."""

import json

import pytest

from tests.building import FIXTURES, ranker_of, run, words

INPUTS = FIXTURES / "inputs"
EXPECTED = {
    f"{folder.name}/{name}": result
    for folder in (INPUTS, INPUTS.parent / "dialects")
    for name, result in json.loads((folder / "expected.json").read_text("utf-8")).items()
}


@pytest.mark.parametrize("name", EXPECTED)
def test_an_awkward_file_gives_its_expected_result(name, capsys):
    outcome = run(capsys, "rank", INPUTS.parent / name, "--format", "json")
    found, expected = outcome.json, EXPECTED[name]
    rules = {f"{r['mother']} -> {' '.join(r['daughters'])}": r["count"] for r in found["rules"]}
    assert (outcome.status, found["trees"], rules) == (0, expected["trees"], expected["rules"])
    assert [problem["line"] for problem in found["problems"]] == expected["problem_lines"]


def test_two_accented_words_are_enough_for_latin_1():
    table = ranker_of(INPUTS / "latin1.mrg").table
    assert (words(table, 0)[1], words(table, 1)[1]) == ("café", "naïve")


@pytest.mark.parametrize(
    ("folder", "trees", "damaged", "word"),
    [
        ("gum", 262, 0, "the"),
        ("cess", 160, 0, "años"),
        ("floresta", 295, 5, "não"),
        ("indonesian", 200, 0, "yang"),
        ("damaged", 14, 16, "að"),
    ],
)
def test_a_real_sample_reads_with_its_known_counts(corpora, folder, trees, damaged, word):
    treebank = ranker_of(corpora / "samples" / folder).table.treebank
    assert (len(treebank), len(treebank.problems), treebank.passed_over) == (trees, damaged, ())
    assert word in treebank.columns.words
