import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from tests.building import flat_trees, run, write
from tests.repairs.patch.patching import (
    GIT_APPLY,
    GOLD,
    accept,
    export,
    judge_of,
    occurrence,
    tool,
)
from treereview.annotations.model import Verdict

MANUAL = (Path(__file__).parents[3] / "docs/guide/team.md").read_text("utf-8")
NP = "NP -> DT VBZ"
GOOD = "(S (NP (DT the) (NN dog)) (VP (VB go)))\n"
BROKEN = GOOD.replace(")))", "))")


def wrong(word):
    return GOOD.replace("NN dog", f"VBZ {word}")


def judged(path, verdict=Verdict.ERROR, rule=NP, nth=None, **options):
    judge = judge_of(path, **options)
    number, node = occurrence(judge, rule, nth or 0)
    judge.give(verdict, number, None if nth is None else node)
    return judge


def found(capsys, *arguments):
    outcome = run(capsys, "check", *arguments, "--format", "json")
    assert outcome.json["passed"] == (outcome.status == 0)
    return outcome.status, [(f["kind"], f["file"], f["line"]) for f in outcome.json["findings"]]


def test_a_sound_treebank_passes_with_no_annotation_file(capsys):
    outcome = run(capsys, "check", write("t.mrg", GOOD))
    assert (outcome.status, outcome.out) == (0, "")
    assert "no annotation file" in outcome.err


@pytest.mark.parametrize("others", [0, 2])
def test_a_damaged_tree_fails_even_if_it_is_the_only_one(capsys, others):
    outcome = run(capsys, "check", write("t.mrg", GOOD * others + BROKEN))
    assert outcome[:2] == (1, f"t.mrg:{others + 1}: this tree lacks 1 closing bracket\n")


def test_a_file_that_cannot_be_read_fails(capsys):
    write("bank/a.mrg", GOOD)
    write("bank/b.mrg.gz", b"\x1f\x8b cut off")
    assert found(capsys, "bank") == (1, [("damaged", "bank/b.mrg.gz", 1)])


def test_an_error_is_reported_as_the_manual_shows(capsys):
    judge = judged(write("trees/a.mrg", wrong("fleets")))
    judge.note("a plural\nnoun", occurrence(judge, NP)[0])
    outcome = run(capsys, "check", "trees", "-a", GOLD)
    assert outcome.status == 1
    assert outcome.out.startswith("trees/a.mrg:1: ")
    assert outcome.out in MANUAL


def test_a_verdict_on_an_occurrence_overrides_that_on_its_rule(capsys):
    judged(write("t.mrg", wrong("a") + wrong("b")))
    judged("t.mrg", Verdict.CORRECT, nth=0)
    judged("t.mrg", Verdict.UNGRAMMATICAL, "VP -> VB")
    assert found(capsys, "t.mrg", "-a", GOLD) == (1, [("error", "t.mrg", 2)])


@pytest.mark.parametrize("repair", [("retag", [1], "NNS"), ("relabel", [], "NP-SBJ")])
def test_the_check_is_clean_once_the_patch_is_applied(capsys, repair):
    accept(judged(write("t.mrg", GOOD + wrong("a"))), NP, *repair[:2], to=repair[2])
    assert found(capsys, "t.mrg", "-a", GOLD) == (1, [("error", "t.mrg", 2)])
    tool(*GIT_APPLY, given=export(capsys, "t.mrg").out)
    assert found(capsys, "t.mrg", "-a", GOLD) == (0, [])


def test_a_new_use_is_for_review_and_fails_only_on_request(capsys):
    judged(write("t.mrg", GOOD + wrong("fleets")))
    write("t.mrg", GOOD * 2 + wrong("boats"))
    assert found(capsys, "t.mrg", "-a", GOLD) == (0, [("new use", "t.mrg", 3)])
    assert found(capsys, "t.mrg", "-a", GOLD, "--fail-on-new")[0] == 1


def test_of_a_frequent_rule_only_the_number_of_new_uses_is_known(capsys):
    judged(write("t.mrg", "".join(map(wrong, range(21)))))
    outcome = run(capsys, "check", write("t.mrg", "".join(map(wrong, range(23)))), "-a", GOLD)
    assert outcome.status == 1
    assert outcome.out.count(": judged an error") == 23
    assert outcome.out.count("2 new uses") == 1


def test_verdicts_that_cannot_be_read_do_not_pass(capsys):
    write("t.a.review.json", "{")
    outcome = run(capsys, "check", write("t.mrg", GOOD))
    assert outcome.status == 2
    assert "t.a.review.json" in outcome.err


class TestNewRules:
    """Against OLD, NP -> DT JJ NN has the reliability 6 / 2, and the other new rules have 0."""

    @pytest.fixture(autouse=True)
    def treebanks(self):
        write("old.mrg", flat_trees({"NP -> DT NN": 6, "VP -> RB": 1}) + BROKEN)
        write("t.mrg", flat_trees({"VP -> RB": 1, "NP -> DT JJ NN": 1, NP: 1, "PP -> CD": 1}))

    def lines(self, capsys, *more):
        status, findings = found(capsys, "t.mrg", "--reference", "old.mrg", *more)
        assert status == 0
        return [line for kind, _, line in findings if kind == "new rule"]

    def test_they_are_absent_from_the_reference_and_low(self, capsys):
        assert self.lines(capsys) == [3, 4]
        assert self.lines(capsys, "--threshold", "2.9") == [3, 4]
        assert self.lines(capsys, "--threshold", "3") == [2, 3, 4]
        assert self.lines(capsys, "--score", "frequency") == [2, 3, 4]

    @pytest.mark.parametrize("nth", [None, 0])
    def test_those_judged_correct_are_left_out(self, capsys, nth):
        judged("t.mrg", Verdict.CORRECT, nth=nth)
        assert self.lines(capsys, "-a", GOLD) == [4]

    @pytest.mark.parametrize("arguments", [["1"], ["nan", "--reference", "old.mrg"]])
    def test_a_threshold_needs_a_reference_and_a_number(self, capsys, arguments):
        assert run(capsys, "check", "t.mrg", "--threshold", *arguments).status == 2


class TestCheckout:
    """The same sentence is in two files of the same name, and is an error only in the first."""

    @pytest.fixture(autouse=True)
    def checkout(self, monkeypatch, tmp_path):
        write("home/trees/1/a.mrg", GOOD + wrong("a"))
        write("home/trees/2/a.mrg", GOOD + wrong("a") + GOOD)
        monkeypatch.chdir("home")
        judged("trees", nth=0)
        shutil.copytree(".", tmp_path / "ci")
        monkeypatch.chdir(tmp_path / "ci")
        monkeypatch.setenv("LOGNAME", "runner")

    @pytest.mark.parametrize("path", ["trees", ".", "trees/1", "trees/1/a.mrg"])
    def test_an_error_is_found_at_another_path_under_another_name(self, capsys, path):
        assert found(capsys, path, "-a", GOLD) == (1, [("error", "trees/1/a.mrg", 2)])
        assert "another" not in run(capsys, "check", path, "-a", GOLD).err

    def test_an_error_in_a_file_that_is_not_named_is_not_laid_on_its_twin(self, capsys):
        assert found(capsys, "trees/2/a.mrg", "-a", GOLD) == (0, [])

    def test_a_new_use_is_known_for_one_in_a_single_file(self, capsys):
        judged("trees")
        write("trees/3.mrg", wrong("a"))
        assert found(capsys, "trees/3.mrg", "-a", GOLD) == (0, [("new use", "trees/3.mrg", 1)])

    def test_the_entry_for_the_pre_commit_tool_takes_file_names(self, capsys):
        entry = re.search(r"entry: treereview (.*)", MANUAL)[1].split()
        assert run(capsys, *entry, "trees/1/a.mrg", "trees/2/a.mrg").status == 1
        assert run(capsys, *entry, "trees/2/a.mrg").status == 0

    def test_the_hook_of_the_manual_refuses_a_commit_until_the_mend_is_staged(self):
        tool("git", "init")
        hook = Path(write(".git/hooks/pre-commit", re.search(r"#!/bin/sh\n[^`]*", MANUAL)[0]))
        hook.chmod(0o755)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        tool("git", "add", ".")
        write("trees/1/a.mrg", GOOD + wrong("a").replace("VBZ", "NN"))
        refused = tool("git", "commit", "-m", "Add trees", check=False, PATH=path)
        assert refused.returncode == 1
        assert b"trees/1/a.mrg:2: judged an error" in refused.stderr
        tool("git", "commit", "-am", "Add trees", PATH=path)
        assert b"Add trees" in tool("git", "log").stdout
