"""`grammar fragments`, `grammaticality`, and what `show` says of both."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.building import SAMPLE, run, write
from tests.research.grammaticality.language import (
    HELD_OUT,
    PARTS,
    disagreeing,
    trained,
    tree,
    treebank,
)

TEXT = "the dog likes a cat.\n\nthe dogs likes a cat.\n"
FIRST_VERSION = Path(__file__).parents[2] / "fixtures/models/version-1.json"
JUDGE = "grammaticality", "judge", "m.json"


def test_fragments_are_listed_in_three_formats(capsys):
    command = "grammar", "fragments", write("t.mrg", "(VP (VB go))\n(VP (VB go))\n(VP (VB be))")
    assert run(capsys, *command, "--top", "3").out.splitlines() == [
        "count  rules  fragment",
        "    3      1  (VP VB)",
        "    2      1  (VB go)",
        "    2      2  (VP (VB go))",
    ]
    assert run(capsys, *command, "--max-rules", "1", "--format", "tsv").out.endswith(
        "1\t1\t(VB be)\n"
    )
    assert run(capsys, *command, "--top", "1", "--format", "json").json == {
        "trees": 3,
        "fragments": [{"count": 3, "rules": 1, "fragment": "(VP VB)"}],
        "problems": [],
    }


def test_fragments_see_agreement_and_single_rules_do_not(capsys):
    report = trained(capsys, "--bad", disagreeing())
    tested = {model["features"]: model["test"] for model in report["models"]}
    assert tested["cfg"] < 0.8 < tested["count"]
    assert report["control"]["test"] < 0.8
    judged = run(capsys, *JUDGE, write("s.txt", TEXT), "--text", "--format", "json").json
    assert judged["accuracy"] == tested["count+cfg"]
    good, bad = (sentence["probability"] for sentence in judged["sentences"])
    assert bad < 0.25 < 0.75 < good
    assert [(s["line"], s["grammatical"]) for s in judged["sentences"]] == [(1, True), (3, False)]
    assert judged["sentences"][1]["against"]


def test_trees_are_judged_by_their_words_and_the_worst_come_first(capsys):
    trained(capsys, "--bad", disagreeing(), "--max-length", "10")
    flat = "(X (Y the) (Y dogs) (Y likes) (Y a) (Y cat) (Y .))\n"
    path = write("t.mrg", tree("dog", "like", "cat", False) + flat + f"(X {'(Y a)' * 11})")
    outcome = run(capsys, *JUDGE, path, "--format", "tsv")
    judgements = [line.split("\t")[1] for line in outcome.out.splitlines()[1:]]
    assert judgements == ["grammatical", "ungrammatical", "not judged"]
    assert "not judged: 1 sentence" in outcome.err
    _, worst, gap, accuracy, *_ = run(capsys, *JUDGE, path, "--top", "1").out.splitlines()
    assert worst.endswith("the dogs likes a cat .")
    assert (gap, accuracy.startswith("The model is right on 100% of its test")) == ("", True)


def test_sentences_that_helped_to_make_the_model_are_not_judged(capsys):
    tested = trained(capsys, "--bad", disagreeing())["sentences"]["test"] // 2
    outcome = run(capsys, *JUDGE, "toy.mrg", "--format", "json")
    assert sum(s["score"] is not None for s in outcome.json["sentences"]) == tested
    assert f"not judged: {len(PARTS) - tested} sentences that helped to make" in outcome.err
    shown = run(capsys, "show", "bad.mrg", "--rule", "VP -> VBZ NP", "--grammaticality", "m.json")
    assert "No hint: this sentence helped to make the model" in shown.out


def test_the_report_has_the_control_and_says_what_rarer_errors_do_to_the_hint(capsys):
    out = run(capsys, "grammaticality", "train", treebank(), "--bad", disagreeing()).out
    assert "\nbag of words " in out
    assert '"ungrammatical" was right 9 times in 9.' in out
    assert "1 sentence in 20 is bad, about 32% of its hints" in out  # 9 / (9 + 19 * 1)


def test_a_model_tested_on_too_few_sentences_cannot_tell(capsys):
    trained(capsys, "--bad", disagreeing(), "--max-sentences", "50")
    judged = run(capsys, *JUDGE, write("s.txt", TEXT), "--text", "--format", "json").json
    assert {(s["judgement"], s["doubted"]) for s in judged["sentences"]} == {("cannot tell", False)}


def test_a_model_of_version_1_gives_its_scores_but_no_judgement_or_hint(capsys):
    command = "grammaticality", "judge", FIRST_VERSION, write("s.txt", TEXT), "--text"
    outcome = run(capsys, *command, "--format", "json")
    keys = "grammatical", "doubted", "probability", "judgement"
    assert [[s[key] for key in keys] for s in outcome.json["sentences"]] == [
        [True, False, None, "cannot tell"],
        [False, False, None, "cannot tell"],
    ]
    assert "train it again" in outcome.err
    options = "--rule", "VP -> VBZ NP", "--grammaticality", FIRST_VERSION
    shown = run(capsys, "show", disagreeing(), *options).out
    assert "train it again" in shown
    assert "looks ungrammatical" not in shown


def test_good_and_bad_sentences_may_be_plain_text(capsys):
    good, bad = (
        write(f"{verb}.txt", "".join(f"the dog {verb} a n{n}.\n" for n in range(20)))
        for verb in ("likes", "the")
    )
    report = trained(capsys, "--good", good, "--bad", bad, "--text")
    assert report["sentences"] == {"train": 32, "development": 4, "test": 4}
    assert report["models"][-1]["test"] == 1


def test_a_seed_gives_the_same_model_in_every_process():
    def model(seed, hash_seed):
        options = "--max-sentences", "30", "-o", "m.json"
        command = "grammaticality", "train", SAMPLE / "demo", *options
        subprocess.run(
            [sys.executable, "-m", "treereview", *command, "--seed", seed],
            env={**os.environ, "PYTHONHASHSEED": hash_seed},
            check=True,
            capture_output=True,
        )
        return Path("m.json").read_bytes()

    assert model("1", "1") == model("1", "2") != model("2", "1")


def test_an_unusable_model_is_refused_with_its_cause(capsys):
    trained(capsys, "--make-bad", "trigrams")
    data = Path("m.json").read_bytes()
    assert json.loads(data)["version"] == 2
    for changed, cause in (
        (data[: len(data) // 2], "m.json is damaged"),
        (data.replace(b'"dog"', b'"dig"'), "m.json is damaged"),
        (data.replace(b'"version": 2', b'"version": 3'), "version 3"),
        (b"\x80\x04", "m.json is not a model"),
    ):
        write("m.json", changed)
        outcome = run(capsys, *JUDGE, "toy.mrg")
        assert (outcome.status, cause in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["toy.mrg", "-o", "toy.mrg"], "is read by this command, so it is left as it is"),
        (["toy.mrg", "-o", "no/m.json"], "there is no folder no"),
        (["toy.mrg", "--max-length", "2"], "training needs 10 different good sentences"),
        (["toy.mrg", "--good", "toy.mrg"], "too few trees are left"),
        (["toy.mrg", "--bad", "s.txt"], "add --text"),
        (["toy.mrg", "--max-rules", "0"], "at least 1"),
        (["one.mrg"], "the treebank is too small"),
        (["t.conllu"], "dependency trees"),
    ],
)
def test_training_says_what_is_wrong(capsys, arguments, message):
    treebank()
    write("s.txt", TEXT)
    write("one.mrg", "(VP (VB go))")
    write("t.conllu", "1\ta\t_\tX\t_\t_\t2\tdep\t_\t_\n2\tb\t_\tX\t_\t_\t0\troot\t_\t_\n\n")
    outcome = run(capsys, "grammaticality", "train", *arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_show_has_the_fragments_and_hints_only_at_a_bad_sentence(capsys):
    trained(capsys, "--bad", disagreeing())
    options = "--rule", "VP -> VBZ NP", "--top", "1", "--grammaticality", "m.json"
    write("good.mrg", tree(*HELD_OUT, False) + Path("toy.mrg").read_text())
    write("new.mrg", tree(*HELD_OUT, True, agrees=False) * 4)
    good = run(capsys, "show", "good.mrg", *options).out
    assert "Common fragments" in good
    assert "   144  (VP VBZ (NP DT NN))" in good
    assert "hint" not in good.lower()
    assert "looks ungrammatical" in run(capsys, "show", "new.mrg", *options).out
    (use,) = run(capsys, "show", "new.mrg", *options, "--format", "json").json["occurrences"]
    assert use["grammaticality"]["doubted"]
    assert use["fragments"][0]["count"] == 4
