import shlex

import pytest

from tests.building import run, write
from tests.research.induction.toy import GRAMMAR, MODEL
from treereview.cli.commands.evaluate_learning import EXAMPLE
from treereview.research.evaluation import induction_styles as learning
from treereview.research.evaluation.induction_styles import closeness

SUBJECT = "(NP (DT the) (NN {}))"
PHRASES = ["(VBZ sees) (NP (DT the) (NNS cats))"] * 3 + ["(VBZ sleeps)", "(RB never) (VBZ sleeps)"]
TREES = "".join(f"( (S {SUBJECT.format(n)} (VP {p})) )\n" for n, p in enumerate(PHRASES))


def evaluate(capsys, *options, trees=TREES):
    files = write("g.fcfg", GRAMMAR), write("t.mrg", trees), "--model", write("m.toml", MODEL)
    return run(capsys, "evaluate", "learning", *files, *options)


@pytest.mark.parametrize(
    ("test", "benchmark", "expected"),
    [("abcd", "cabc", 3 / 4), ("abc", "abc", 1), ("ab", "cd", 0), ("abxc", "cyab", 1.5 / 4)],
)
def test_closeness_is_the_mean_common_run_over_the_benchmark_s_length(test, benchmark, expected):
    assert closeness(test, benchmark) == expected


def test_the_table_is_that_of_a_hand_calculation(capsys, monkeypatch):
    # The adverb's rule is rejected by the model, and by the data: VP-RB is never seen.
    monkeypatch.setattr(learning, "draw", lambda *_: ([0], [1, 4], [2, 3, 4]))
    model = MODEL + "[statistics]\nthreshold = 0.001\n"
    result = evaluate(capsys, "--format", "json", "--model", write("strict.toml", model))
    keys = "size", "parsed", "plausibility", "scored"
    rows = [tuple(row[key] for key in keys) for row in result.json["rows"]]
    assert rows == [(9, 1, 1, 1), (10, 2, 1, 1), (10, 2, 1, 1), (10, 2, 1, 1)]
    # At the usual threshold the root of 1e-9 * 1/8 passes, so only the model rejects it.
    rows = evaluate(capsys, "--format", "json").json["rows"]
    assert [row["coverage"] for row in rows] == [1 / 3, 1, 2 / 3, 2 / 3]


def test_each_configuration_is_tried_on_the_same_shuffles(capsys, monkeypatch):
    monkeypatch.setattr(learning, "draw", lambda *_: ([0], [1, 4], [2, 3, 4]))
    # Only B has learnt VP -> Adv V, and no grammar takes a verb first.
    nonsense = [("DT", "NN", "RB", "VBZ"), ("VBZ", "DT", "NN")]
    monkeypatch.setattr(learning, "shuffles", lambda *_: nonsense)
    rows = evaluate(capsys, "--format", "json").json["rows"]
    assert [row["overgeneration"] for row in rows] == [0, 0.5, 0, 0]
    assert rows[1]["shuffled"] == {"tried": 2, "parsed": 1, "gave_up": 0}


def test_the_example_in_the_help_runs(capsys):
    result = run(capsys, "evaluate", "learning", *shlex.split(EXAMPLE))
    assert (result.status, result.out.split()[2:4]) == (0, ["coverage", "overgeneration"])


def test_repeated_long_and_headless_sentences_are_not_drawn(capsys):
    trees = TREES * 2 + "( (NP (DT the) (NN end)) )\n"
    assert evaluate(capsys, "--sizes", 1, 2, 2, trees=trees).status == 0
    refused = evaluate(capsys, "--sizes", 1, 2, 2, "--max-length", 4, trees=trees)
    assert refused.status == 2
    assert "2 different sentences of at most 4 words with S at the top, and 5 are" in refused.err
