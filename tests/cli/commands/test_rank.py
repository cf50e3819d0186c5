import json
import subprocess
import sys

import pytest

from tests.building import FIXTURES, SAMPLE, flat_trees, run, write
from tests.review.reviews import review_of
from treereview.annotations.model import Verdict

RULES = {"NP -> DT NN": 3, "NP -> DT JJ NN": 1, "VP -> RB": 1}


@pytest.fixture
def bank():
    return write("a.mrg", flat_trees(RULES) + "( (NP (NN x) )\n")


def annotations(name="v.json", **keys):
    verdicts = [{"mother": "VP", "daughters": ["RB"], "verdict": "error"}]
    file = {"format": "treereview-annotations", "version": 1, "annotator": "a", "labels": "bare"}
    return write(name, json.dumps({**file, "verdicts": verdicts, **keys}))


def test_json_has_the_documented_shape(bank, capsys):
    outcome = run(capsys, "rank", bank, "--format", "json", "--top", 2, "-a", annotations())
    assert outcome.status == 0
    assert outcome.json == {
        "trees": 5,
        "rules": [
            {"mother": "VP", "daughters": ["RB"], "count": 1, "score": 1.0, "verdict": "error"},
            {
                "mother": "NP",
                "daughters": ["DT", "JJ", "NN"],
                "count": 1,
                "score": 2.5,
                "verdict": None,
            },
        ],
        "problems": [{"file": "a.mrg", "line": 6, "message": "this tree lacks 1 closing bracket"}],
    }
    assert "a.mrg:6: this tree lacks 1 closing bracket" in outcome.err


def test_skipped_trees_fail_only_with_strict(bank, capsys):
    assert [run(capsys, "rank", bank, *flags).status for flags in ([], ["--strict"])] == [0, 1]


def test_count_is_that_of_the_treebank_under_review(bank, capsys):
    reference = write("r.mrg", flat_trees({"VP -> RB": 7}))
    outcome = run(
        capsys, "rank", bank, "--reference", reference, "--score=frequency", "--format=json"
    )
    assert sorted((r["count"], r["score"]) for r in outcome.json["rules"]) == [
        (1, 0),
        (1, 7),
        (3, 0),
    ]


def test_tables_run_no_formula_and_send_no_escape(capsys):
    bank = write("a.mrg", "(=A1 (N\x1b[2J a))")
    tsv = run(capsys, "rank", bank, "--format", "tsv").out
    assert tsv == "score\tcount\tverdict\trule\n1.0\t1\t\t'=A1 -> N\\x1b[2J\n"
    assert "\x1b" not in run(capsys, "rank", bank).out


def test_globs_are_expanded_and_a_file_named_twice_counts_once(capsys):
    for name in ("x/a.mrg", "x/y/b.mrg", "x/c.psd"):
        write(name, "(NP (NN a))")
    assert run(capsys, "rank", "x/**/*.mrg", "x/a.mrg", "--format=json").json["trees"] == 2


def test_the_default_annotation_file_is_used_if_it_fits(bank, capsys):
    annotations("a.a.review.json")
    assert "error" in run(capsys, "rank", bank).out
    other_labels = run(capsys, "rank", bank, "--labels", "function")
    assert (other_labels.status, "error" in other_labels.out) == (0, False)
    assert "was made with --labels bare" in other_labels.err


def test_settings_that_are_not_given_come_from_the_annotation_file(capsys):
    bank, file = write("a.mrg", "(NP-SBJ (NN a))"), annotations(labels="function")
    assert "NP-SBJ -> NN" in run(capsys, "rank", bank, "-a", file).out
    refused = run(capsys, "rank", bank, "-a", file, "--labels", "bare")
    assert (refused.status, refused.out) == (2, "")
    assert "was made with --labels function" in refused.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rank", "missing"], "missing: there is no such file"),
        (["rank", "a.mrg", "-a", "missing.json"], "missing.json: there is no such"),
        (["rank", "a.mrg", "-a", "a.mrg"], "a file of the treebank"),
        (["rank", "a.mrg", "--top", "-1"], "not a whole number"),
        (["rank", "a.mrg", "--encoding", "rot13"], "not a known encoding"),
        (["rank", "a.mrg", "--scheme", "pen"], "built-in schemes are penn"),
        (["show", "a.mrg", "--rule", "NP"], "is not a rule"),
        (["show", "a.mrg", "--rule", "NP -> DT"], "The nearest are: NP -> DT NN"),
        (["a.mrg"], "treereview rank a.mrg"),
    ],
)
def test_bad_usage_gives_status_2_and_the_cause(bank, capsys, arguments, cause):
    outcome = run(capsys, *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_show_prints_the_relatives_and_the_tree(bank, capsys):
    outcome = run(capsys, "show", bank, "--rule", "NP -> DT JJ NN", "--ascii")
    assert outcome.out.isascii()
    for expected in (
        "reliability 2.5",
        "3  NP -> DT __ NN",
        "a.mrg:4",
        "[w0 w1 w2]",
        "DT  JJ  NN",
    ):
        assert expected in outcome.out


def test_show_as_json_lists_every_occurrence(bank, capsys):
    shown = run(capsys, "show", bank, "--rule", "NP -> DT NN", "--format", "json").json
    assert shown["similar"] == [{"mother": "NP", "daughters": ["DT", "JJ", "NN"], "count": 1}]
    assert [(use["line"], use["span"]) for use in shown["occurrences"]] == [
        (n, [0, 2]) for n in (1, 2, 3)
    ]


def test_words_that_look_like_markup_stay_text(capsys):
    file = FIXTURES / "inputs" / "markup-words.mrg"
    out = run(capsys, "show", file, "--rule", "NP -> SYM SYM SYM SYM NN").out
    assert "[/bold] [@click=app.quit] <b>&amp; =1+1 \\x1b[2Jred" in out


def test_a_reader_that_stops_early_gets_no_traceback():
    command = [sys.executable, "-m", "treereview", "rank", SAMPLE / "demo"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "textual", "nltk"}), (["rank", SAMPLE / "demo"], {"textual", "nltk"})],
)
def test_heavy_libraries_are_not_imported_before_they_are_needed(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "treereview", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "argparse" in imported
    assert not imported & unwanted


@pytest.mark.parametrize(
    ("text", "is_judged", "options", "daughters"),
    [
        ("NP ->", False, [], [["DT", "JJ", "NN"], ["DT", "NN"]]),
        ("NP ->", False, ["--top", 1], [["DT", "JJ", "NN"]]),
        ("count:1 unjudged", False, [], [["RB"], ["DT", "JJ", "NN"]]),
        ("count:1 unjudged", True, [], [["DT", "JJ", "NN"]]),
        ("verdict:error", False, [], []),
        ("verdict:error", True, [], [["RB"]]),
    ],
)
def test_a_filter_chooses_before_top_counts(bank, capsys, text, is_judged, options, daughters):
    file = ["-a", annotations()] if is_judged else []
    found = run(capsys, "rank", bank, "--filter", text, *options, *file, "--format", "json").json
    assert [rule["daughters"] for rule in found["rules"]] == daughters


def test_a_filter_that_names_no_category_is_bad_usage(bank, capsys):
    outcome = run(capsys, "rank", bank, "--filter", "QQ ->")
    assert (outcome.status, outcome.out) == (2, "")
    assert 'no category is called "QQ"' in outcome.err


def test_show_prints_the_verdict_on_an_occurrence(capsys):
    review_of().rules.give_here(Verdict.UNCLEAR)
    assert (
        "t.mrg:4 - judged unclear"
        in run(capsys, "show", "t.mrg", "--rule", "VP -> RB", "--ascii").out
    )
