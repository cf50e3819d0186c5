import pytest

from tests.building import flat_trees, run, write
from treereview.ranking.scores import SCORES

OLD = "(S (NP (DT the) (VBZ fleets)) (VP (VBD left)))\n" + "(S (NP (PRP we)) (VP (VBD won)))\n" * 2
CONLLU = "1\twe\t_\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\twon\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"


@pytest.fixture(autouse=True)
def treebanks(private_folders):
    write("old.mrg", OLD)
    write("new.mrg", OLD.replace("VBZ", "NNS"))
    write("train.mrg", flat_trees({"NP -> DT NN": 4, "VP -> RB": 1, "VP -> VB": 1}))
    write("dev.mrg", flat_trees({"VP -> VB": 1, "NP -> NN": 1, "PP -> IN": 1}))
    write("ud.conllu", CONLLU)


def evaluate(capsys, arguments):
    return run(capsys, "evaluate", *arguments.split())


def rows(outcome):
    return [" ".join(line.split()) for line in outcome.out.splitlines()]


def test_corrections_are_a_table_and_a_plot_of_the_scores_named(capsys):
    outcome = evaluate(capsys, "corrections old.mrg new.mrg --score frequency --ascii")
    assert (outcome.status, outcome.err) == (0, "")
    assert "Corrected later: 1 of 4 rules (base rate 25.0%)" in rows(outcome)
    assert {"frequency 1 1 1.000", "by chance 1 1 0.250"} <= set(rows(outcome))
    assert rows(outcome)[-2:] == ["rules reviewed", "* frequency o by chance"]
    assert outcome.out.isascii()


def test_corrections_as_json_have_every_score_and_every_compared_rule(capsys):
    result = evaluate(capsys, "corrections old.mrg new.mrg --format json").json
    assert [(s["score"], s["in_first_100"]) for s in result["scores"]] == [
        (name, 1) for name in SCORES
    ]
    assert [rule["corrected"] for rule in result["rules"]] == [True, False, False, False]
    assert result["rules"][0] == {
        "mother": "NP",
        "daughters": ["DT", "VBZ"],
        "count": 1,
        "corrected": True,
    }
    assert (result["paired_trees"], result["base_rate"]) == (3, 0.25)


def test_a_suspect_whose_very_node_was_changed_is_a_hit(capsys):
    sound = "".join(f"(S (NP (NN a{n}) (CC and) (NN b)) (VBD won))\n" for n in range(200))
    write("v1.mrg", sound.replace("(CC and)", "(JJ and)", 1))
    write("v2.mrg", sound)
    command = "corrections v1.mrg v2.mrg --score frequency"
    assert "suspects 1 1 1" in rows(evaluate(capsys, command))
    assert evaluate(capsys, f"{command} --format json").json["suspects"] == {
        "compared": 1,
        "base_rate": 1 / 1200,
        "in_first_100": 1,
        "in_first_500": 1,
        "in_first_2000": 1,
    }


def test_with_nothing_corrected_no_scores_are_compared(capsys):
    outcome = evaluate(capsys, "corrections old.mrg old.mrg")
    assert rows(outcome)[-1] == "Corrected later: 0 of 4 rules (base rate 0.0%)"


@pytest.mark.parametrize("command", ["corrections old.mrg", "generalization old.mrg --held-out"])
def test_damage_in_the_second_treebank_is_reported_and_fails_a_strict_run(capsys, command):
    write("torn.mrg", OLD + "(S (NP (PRP we))\n")
    outcome = evaluate(capsys, f"{command} torn.mrg --strict --format json --score frequency")
    assert outcome.status == 1
    assert [(p["file"], p["line"]) for p in outcome.json["problems"]] == [("torn.mrg", 4)]


def test_generalization_prints_the_papers_three_tables(capsys):
    shown = rows(evaluate(capsys, "generalization train.mrg --held-out dev.mrg"))
    assert shown[0] == "Trained on 6 trees, tested on 3 held out."
    assert shown[shown.index("frequency") + 2] == "1 2 1 50.00% 4 25.00%"
    assert shown[shown.index("reliability") + 2] == "1 2 1 50.00% 3 33.33%"
    assert shown[shown.index("similarity") + 2] == "0 3 2 66.67% 4 50.00%"
    assert "Similarity above 0 recovers 1 of 2 unseen rules (50.0%)." in shown


def test_generalization_gives_the_rules_that_occur_once_by_their_similarity(capsys):
    command = "generalization train.mrg --held-out dev.mrg"
    shown = rows(evaluate(capsys, command))
    assert shown[shown.index("similarity, among the rules that occur once") + 5] == "all 2 1 50.00%"
    assert evaluate(capsys, f"{command} --format json").json["singletons"] == [
        {"threshold": threshold, "rules": 2, "unused": 1, "rate": 0.5}
        for threshold in (0, 2, 10, None)
    ]


def test_generalization_as_json_takes_thresholds_in_either_form(capsys):
    command = "generalization train.mrg --held-out dev.mrg --score frequency --format json"
    result = evaluate(capsys, f"{command} --thresholds -1 1,4").json
    assert [(row["threshold"], row["rate"]) for row in result["rows"]] == [
        (-1, None),
        (1, 1 / 2),
        (4, 2 / 3),
    ]


@pytest.mark.parametrize(
    ("options", "method"),
    [("", "5 contiguous folds"), ("--folds 3 --seed 0", "3 random folds (seed 0)")],
)
def test_the_folds_are_stated(capsys, options, method):
    assert method in rows(evaluate(capsys, f"generalization train.mrg {options}"))[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("corrections old.mrg dev.mrg", "no tree of old.mrg has the same words as one of dev.mrg"),
        ("corrections old.mrg ud.conllu", "ud.conllu has dependency trees and old.mrg has phrase"),
        ("corrections old.mrg missing.mrg", "missing.mrg"),
        ("generalization ud.conllu --held-out old.mrg", "share no rules"),
        ("generalization train.mrg --folds 7", "6 trees cannot be cut into 7 folds"),
        ("generalization train.mrg --folds 1", "at least 2 folds"),
        ("generalization train.mrg --folds 5 --held-out dev.mrg", "not allowed with"),
        ("generalization train.mrg --seed 0 --held-out dev.mrg", "does not go with --held-out"),
        ("generalization train.mrg --thresholds 1,nan", '"nan" is not a number'),
    ],
)
def test_what_cannot_be_measured_is_refused_with_its_cause(capsys, arguments, cause):
    outcome = evaluate(capsys, arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
