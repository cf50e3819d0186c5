import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from nltk.grammar import FeatureGrammar
from nltk.parse import FeatureChartParser

from tests.building import SAMPLE, run, write
from tests.gold.panels import valid
from tests.research.induction.toy import GRAMMAR, MODEL
from treereview.annotations.model import Verdict
from treereview.cli.commands import grammar_learn, grammar_prune
from treereview.grammar.rule import Rule
from treereview.review.review import Review
from treereview.workspace import Options, VerdictUse, open_workspace

TREES = """\
(S (DT the) (NN dog) (VBZ sleeps) (-NONE- *))
(S (DT the) (NN dog) (VBZ sees) (DT the) (NNS cats))
(S (DT the) (NN dog) (RB never) (VBZ sleeps))
(S (DT the) (NNS dogs) (VBP sleep) (RB late))
(S (UH oh))
(S (DT a) (NN cat) (VBZ sees) (DT some) (NNS dogs))
"""
FILE, LEARNT = "out/learnt.review.json", "out/learnt.fcfg"
OBJECT, ADVERB = Rule.parse("VP[sg] -> V[sg] NP[pl]"), Rule.parse("VP[pl] -> V[pl] Adv")


def learn(capsys, *options, trees=TREES, grammar=GRAMMAR):
    files = write("g.fcfg", grammar), write("t.mrg", trees), "--model", write("m.toml", MODEL)
    return run(capsys, "grammar", "learn", *files, "-o", "out", *options)


def review_of(path=FILE, **options):
    return Review(open_workspace(Options((path,), **options), VerdictUse.TO_JUDGE))


def listed(review):
    return [review.table.grammar.rule(number) for number in review.queue.items]


def judge(verdict, rule, occurrence=None, path=FILE, **options):
    review = review_of(path, **options)
    number = int(review.table.grammar.find([rule])[0])
    node = None if occurrence is None else int(review.table.occurrences(number)[occurrence])
    review.judge.give(verdict, number, node)


def parses(text, tags):
    return len(list(FeatureChartParser(FeatureGrammar.fromstring(text)).parse(tags.split())))


def test_the_report_opens_with_the_summary_and_names_the_constraints(capsys):
    result = learn(capsys)
    assert result.out.split()[:3] == ["sentences", "2", "parsed"]
    assert "never sleeps" not in result.out
    # Of the five sentences whose tags are known, only the first parses at the start.
    assert re.search(r"initial +20\.0% +0\.0%\nextended +80\.0% ", result.out)
    for text in "precedence: verbs first", "no terminal for UH":
        assert text in result.out
    assert f"treereview {FILE}\n" in result.err


def test_the_json_accounts_for_every_sentence_and_rule(capsys):
    found = learn(capsys, "--format", "json").json
    outcomes = {outcome: n for outcome, n in found["sentences"].items() if n}
    assert outcomes == {"parsed": 2, "completed": 2, "ungrammatical": 1, "unknown_tag": 1}
    assert found["sizes"] == {"initial": 9, "extended": 11}
    assert [(r["mother"], r["line"]) for r in found["rules"]] == [("VP[sg]", 2), ("VP[pl]", 4)]
    assert [(s["line"], s["unknown_tags"]) for s in found["unparsed"]] == [(3, []), (5, ["UH"])]
    rule = "VP[NUM='sg'] -> Adv V[NUM='sg']"
    rejection = {"constraint": "precedence: verbs first", "fcfg": rule, "file": "t.mrg", "line": 3}
    assert {**rejection, "mother": "VP[sg]", "daughters": ["Adv", "V[sg]"]} in found["rejections"]


def test_the_reviewer_opens_on_just_the_learnt_rules_and_keeps_them(capsys):
    learn(capsys)
    judge(Verdict.ERROR, ADVERB)
    review = review_of()
    assert (listed(review), review.is_blind) == ([OBJECT, ADVERB], False)
    assert review.table.grammar.count[review.queue.items].tolist() == [2, 1]
    assert valid(FILE)["queue"]["name"] == review.rules.assignment.name == "Learnt rules"


def test_a_use_with_a_more_general_daughter_is_an_occurrence_too(capsys):
    trees = TREES + "(S (DT a) (NN cat) (VBZ sees) (PRP it))\n"
    learn(capsys, trees=trees, grammar=GRAMMAR + "NP -> 'PRP'\n")
    review = review_of()
    assert review.table.grammar.count[review.queue.items].tolist() == [3, 1]


def test_nltk_parses_with_the_learnt_rules_until_they_are_pruned(capsys):
    learn(capsys)
    judge(Verdict.ERROR, OBJECT)
    judge(Verdict.CORRECT, ADVERB)
    result = run(capsys, "grammar", "prune", LEARNT, FILE, "-o", "p.fcfg")
    assert "left out 1 of the 2 learnt rules" in result.err
    texts = GRAMMAR, Path(LEARNT).read_text(), Path("p.fcfg").read_text()
    assert [parses(text, "DT NN VBZ DT NNS") for text in texts] == [0, 1, 0]
    assert [parses(text, "DT NNS VBP RB") for text in texts] == [0, 1, 1]


def test_a_rule_is_pruned_only_if_every_occurrence_is_an_error(capsys):
    learn(capsys)
    judge(Verdict.ERROR, OBJECT, 0)
    assert run(capsys, "grammar", "prune", LEARNT, FILE).out == Path(LEARNT).read_text()
    judge(Verdict.ERROR, OBJECT, 1)
    assert str(OBJECT) not in run(capsys, "grammar", "prune", LEARNT, FILE).out


@pytest.mark.parametrize("target", [FILE, LEARNT, "out/learnt.mrg"])
def test_neither_command_overwrites_what_was_learnt_or_judged(capsys, target):
    learn(capsys)
    judge(Verdict.ERROR, OBJECT)
    before = Path(target).read_bytes()
    assert learn(capsys).status == 2
    assert run(capsys, "grammar", "prune", LEARNT, FILE, "-o", target).status == 2
    assert Path(target).read_bytes() == before


def test_nothing_is_written_if_nothing_is_learnt(capsys):
    assert "No rule was learnt" in learn(capsys, "--max-length", 3).out
    assert not Path("out").exists()


def test_two_annotators_can_be_compared_and_merged_but_nothing_is_estimated(capsys):
    learn(capsys)
    for name, verdict in ("a", Verdict.ERROR), ("b", Verdict.CORRECT):
        path = shutil.copy(FILE, f"out/{name}.json")
        judge(Verdict.ERROR, OBJECT, path=path, annotator=name)
        judge(verdict, ADVERB, path=path, annotator=name)
    assert run(capsys, "agree", "out/a.json", "out/b.json").status == 0
    assert run(capsys, "merge", "out/a.json", "out/b.json", "-o", "gold.json").status == 0
    assert listed(review_of("gold.json")) == [ADVERB]
    assert "left out 1 of" in run(capsys, "grammar", "prune", LEARNT, "gold.json").err
    found = run(capsys, "evaluate", "verdicts", "out/a.json", "--format", "json").json
    assert found["estimate"] is None


def test_the_examples_in_the_help_run_and_double_the_coverage_with_little_nonsense(capsys):
    example = shlex.split(grammar_learn.EXAMPLE)
    found = run(capsys, "grammar", "learn", *example, "--format", "json").json
    initial, extended = found["trials"].values()
    assert extended["coverage"] > 2 * initial["coverage"]
    assert extended["overgeneration"] < 0.1
    assert run(capsys, "grammar", "prune", *shlex.split(grammar_prune.EXAMPLE)).status == 0


def test_a_file_named_like_the_sample_wins_and_an_unknown_name_lists_the_samples(capsys):
    refused = learn(capsys, "--model", "sample:welsh")
    assert refused.status == 2
    assert "no such sample model; the program comes with sample:english" in refused.err
    assert learn(capsys, "--model", write("sample:english", MODEL)).status == 0


def test_the_starter_grammar_learns_the_same_under_any_hash_seed():
    grammar, model, trees = SAMPLE / "english.fcfg", SAMPLE / "english.toml", SAMPLE / "demo"
    command = [sys.executable, "-m", "treereview", "grammar", "learn", grammar, trees / "news.mrg"]
    command += ["--model", model, "--pretrain", trees, "--format", "json", "-o"]
    results = []
    for seed in "12":
        settings = {**os.environ, "PYTHONHASHSEED": seed}
        found = json.loads(subprocess.check_output([*command, seed], env=settings))
        files = [Path(found["files"][kind]).read_text() for kind in ("grammar", "treebank")]
        results.append((found["rules"], found["rejections"], files))
    assert results[0] == results[1]
    assert len(listed(review_of("1/learnt.review.json"))) == len(found["rules"]) > 5
    assert len(FeatureGrammar.fromstring(files[0]).productions()) == found["sizes"]["extended"]
