"""`grammar growth`, `grammar export` and `evaluate parsing`."""

import json
from pathlib import Path
from xml.etree import ElementTree

import nltk
import pytest

from tests.annotators import FILE, Gold
from tests.building import flat_trees, run, write

RULES = {"NP -> VB NN": 2, "NP -> -NONE- NN NN": 1, "NP -> DT NN": 7}
CONLLU = "1 a _ DET _ _ 2 det _ _\n2 dog _ NOUN _ _ 0 root _ _\n\n".replace(" ", "\t")


@pytest.fixture
def bank():
    return write("t.mrg", flat_trees(RULES))


def verdicts(given):
    gold = Gold("t.mrg")
    for rule, verdict in given.items():
        gold.give(verdict, rule)
    gold.put()
    return FILE


def exported(capsys, *arguments):
    rules = run(capsys, "grammar", "export", *arguments, "--format", "json").json["rules"]
    return {" ".join(r["daughters"]): r["count"] for r in rules if r["mother"] == "NP"}


def test_growth_prints_its_tables_and_writes_the_plot_again_and_again(capsys, bank):
    for _ in range(2):
        outcome = run(capsys, "grammar", "growth", bank, "--stages", 2, "--svg", "g.svg", "--ascii")
        assert outcome.status == 0
    assert outcome.out.isascii()
    assert outcome.out.splitlines()[2].split() == ["10", "20", "3", "3", "3", "3"]
    assert "compacted" in ElementTree.parse("g.svg").getroot().itertext()


def test_growth_in_json(capsys, bank):
    result = run(capsys, "grammar", "growth", bank, "--no-compaction", "--format", "json").json
    assert result["stages"][0] == {"trees": 1, "words": 2, "raw": 1, "classes": 1}
    assert set(result["fits"]) == {"raw", "classes"}
    assert result["reduction"]["original"] == {"rules": 3, "daughter_lists": 3, "variations": 0}


@pytest.mark.parametrize(("command", "flag"), [("growth", "--svg"), ("export", "-o")])
def test_the_treebank_is_not_written_over(capsys, bank, command, flag):
    outcome = run(capsys, "grammar", command, bank, flag, bank)
    assert (outcome.status, Path(bank).read_text()) == (2, flat_trees(RULES))
    assert "name another file" in outcome.err


def test_dependency_trees_grow_and_are_not_parsed(capsys):
    bank = write("t.conllu", 20 * CONLLU)
    outcome = run(capsys, "grammar", "growth", bank, "--format", "json")
    assert (outcome.status, set(outcome.json["fits"])) == (0, {"raw", "classes"})
    assert "no compacted grammar" in outcome.err
    outcome = run(capsys, "evaluate", "parsing", bank)
    assert outcome.status == 2
    assert "dependency trees" in outcome.err


def test_an_export_can_be_repeated_and_goes_by_the_ending_of_its_name(capsys, bank):
    for name in ["g.pcfg", "g.json"] * 2:
        assert run(capsys, "grammar", "export", bank, "-o", name).status == 0
    assert len(nltk.PCFG.fromstring(Path("g.pcfg").read_text()).productions()) == 4
    assert json.loads(Path("g.json").read_text())["rules"][1] == {
        "mother": "NP",
        "daughters": ["DT", "NN"],
        "is_terminal": [True, True],
        "count": 7,
        "probability": 0.7,
    }


def test_only_errors_are_left_out_and_only_when_asked(capsys, bank):
    file = verdicts({"NP -> VB NN": "error", "NP -> DT NN": "ungrammatical"})
    assert exported(capsys, bank, "-a", file, "--without-errors") == {"DT NN": 7, "-NONE- NN NN": 1}
    assert exported(capsys, bank, "-a", file)["VB NN"] == 2


def test_verdicts_on_rules_with_empty_elements_hold_when_those_are_dropped(capsys, bank):
    options = bank, "-a", verdicts({"NP -> -NONE- NN NN": "error"}), "--empties", "drop"
    assert exported(capsys, *options)["NN NN"] == 1
    assert exported(capsys, *options, "--without-errors") == {"DT NN": 7, "VB NN": 2}


def test_leaving_out_errors_takes_verdicts(capsys, bank):
    outcome = run(capsys, "grammar", "export", bank, "--without-errors")
    assert (outcome.status, outcome.out) == (2, "")


def test_a_verdict_on_an_occurrence_overrides_that_on_its_rule(capsys, bank):
    gold = Gold(bank).give("error", "NP -> VB NN").give("correct", "NP -> VB NN", 0)
    gold.give("error", "NP -> DT NN", 0).give("error", "NP -> DT NN", 6).put()
    left = exported(capsys, bank, "-a", FILE, "--without-errors")
    assert left == {"DT NN": 5, "VB NN": 1, "-NONE- NN NN": 1}
    outcome = run(capsys, "evaluate", "parsing", bank, "-a", FILE, "--format", "json")
    assert outcome.json["error_tokens"] == 2  # The third is held out.


def test_parsing_holds_out_the_last_tenth(capsys, bank):
    lines = run(capsys, "evaluate", "parsing", bank).out.splitlines()
    assert lines[0] == "Trained on 9 trees, with 1 held out."
    assert ["thresholded", "2", "33.3%", "100.00%", "100.00%"] in map(str.split, lines)


def test_parsing_shows_the_coverage_that_is_lost_with_the_errors(capsys, bank):
    file = verdicts({"NP -> VB NN": "error"})
    options = "--held-out", bank, "-a", file, "--frequency-threshold", 7, "--format", "json"
    rows = run(capsys, "evaluate", "parsing", bank, *options).json["rows"]
    found = {row["grammar"]: (row["rules"], row["coverage"]) for row in rows}
    assert (found["full"], found["without errors"]) == ((3, 1), (2, 0.8))
    assert found["linguistic + threshold"] == (0, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--folds", 11], "cannot be cut into 11 folds"),
        (["--folds", 1], "cannot be cut into 1 fold"),
        (["--max-sentences", 0], "at least 1"),
        (["--held-out", "t.mrg", "--seed", 1], "does not go with --held-out"),
    ],
)
def test_parsing_refuses_a_test_that_cannot_be_made(capsys, bank, options, message):
    outcome = run(capsys, "evaluate", "parsing", bank, *options)
    assert outcome.status == 2
    assert message in outcome.err
