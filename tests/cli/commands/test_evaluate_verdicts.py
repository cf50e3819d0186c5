import numpy as np
import pytest
from pytest import approx

from tests.annotators import FILE, Gold
from tests.building import flat_trees, run, write
from treereview.annotations.model import Judgement, Sample, SampledRule, Verdict, Vote
from treereview.grammar.rule import Rule
from treereview.ranking.learned import Learner
from treereview.ranking.scores import SCORES

TWELVE = {f"X -> T{n}": n for n in range(1, 13)}
FAULTS = {1: "error", 2: "ungrammatical", 3: "error", 4: "unclear", 10: "error"}


def judged(rules=TWELVE, faults=FAULTS, among=range(1, 13), **header):
    gold = Gold(write("t.mrg", flat_trees(rules)), **header)
    for n in among:
        gold.give(faults.get(n, "correct"), f"X -> T{n}")
    return gold


def sample(**strata):
    """Each stratum is its size, and the numbers of the rules drawn from it."""
    rules = [SampledRule(Rule("X", (f"T{n}",)), s) for s, (_, ns) in strata.items() for n in ns]
    return Sample(tuple(rules), strata={name: size for name, (size, _) in strata.items()})


@pytest.fixture
def evaluate(capsys):
    def evaluate(*more, score=("--score", "frequency")):
        outcome = run(capsys, "evaluate", "verdicts", "t.mrg", "-a", FILE, *score, *more)
        assert outcome.status == 0
        return outcome.json if "json" in more else " ".join(outcome.out.split())

    return evaluate


def catch(*figures):
    keys = "flagged", "errors", "ungrammatical", "precision", "recall"
    return dict(zip(keys, figures, strict=True))


def test_the_bottom_quarter_and_third_are_measured_by_type_and_by_token(evaluate):
    judged()
    (found,) = evaluate("--format", "json")["scores"]
    assert found["quarter"] == {
        "threshold": 3,
        "types": catch(3, 2, 1, 2 / 3, 2 / 3),
        "tokens": catch(6, 4, 2, 4 / 6, 4 / 14),
    }
    assert found["third"]["types"] == catch(4, 2, 1, 2 / 4, 2 / 3)
    assert found["type_curve"][:4] == [[0, 0], [1, 1], [2, 1], [3, 2]]
    assert found["token_curve"][-1] == [78, 14]
    assert "frequency 3.0 3 2 1 67% 67% 67% 29%" in evaluate()


def test_tied_rules_stay_together(evaluate):
    judged({f"X -> T{n}": 1 if n <= 2 else 2 if n <= 5 else 3 for n in range(1, 13)})
    (found,) = evaluate("--format", "json")["scores"]
    assert [found[part]["types"]["flagged"] for part in ("quarter", "third")] == [2, 5]
    assert found["type_curve"] == [[0, 0], [2, 1], [5, 2], [12, 3]]


def test_a_score_that_tells_no_rules_apart_is_said_to(evaluate):
    judged(dict.fromkeys(TWELVE, 1))
    assert "frequency all tie 12 3 1" in evaluate()


def test_tokens_follow_their_own_verdicts_and_newer_ones_do_not_count(evaluate):
    judged(among=[10]).give("correct", "X -> T10", 0).give("error", "X -> T12", 5)
    write("t.mrg", flat_trees(TWELVE) + "( (X (T10 new)) )\n")
    found = evaluate("--format", "json")
    assert found["tokens"] == {"error": 10, "ungrammatical": 0, "unclear": 0, "correct": 1}
    assert found["types"]["error"] == 2


def test_the_endocentricity_check_flags_the_rules_without_a_head(evaluate):
    verdicts = {
        "NP -> VBG": ("error", 7),
        "VP -> RB": ("correct", 1),
        "NP -> DT DT NN": ("error", 3),
        "NP -> DT NN": ("correct", 9),
    }
    gold = Gold(write("t.mrg", flat_trees({rule: n for rule, (_, n) in verdicts.items()})))
    for rule, (verdict, _) in verdicts.items():
        gold.give(verdict, rule)
    assert evaluate("--format", "json", "--scheme", "penn")["endocentricity"] == {
        "types": catch(2, 1, 0, 1 / 2, 1 / 2),
        "tokens": catch(8, 7, 0, 7 / 8, 7 / 10),
    }


def test_every_score_is_measured_and_plotted_without_errors_or_with_one_rule(evaluate):
    judged(among=[5])
    found = evaluate("--format", "json", score=())
    assert [each["score"] for each in found["scores"]] == list(SCORES)
    assert found["scores"][0]["quarter"]["types"] == catch(1, 0, 0, 0, None)
    assert "Errors found" not in evaluate(score=())
    judged()
    assert "Errors found" in evaluate(score=())


def test_learned_never_sees_the_verdict_on_the_rule_that_it_scores(evaluate, monkeypatch):
    def by_rote(self, lessons):
        return np.array([-float(lessons.get(rule, False)) for rule in range(12)])

    monkeypatch.setattr(Learner, "score", by_rote)
    judged()
    (found,) = evaluate("--format", "json", score=("--score", "learned"))["scores"]
    assert found["type_curve"] == [[0, 0], [12, 3]]


def test_verdicts_that_are_not_from_a_sample_give_no_estimate(evaluate):
    judged()
    assert evaluate("--format", "json")["estimate"] is None
    assert "No error rate can be estimated: these verdicts are not from a random" in evaluate()


def test_the_estimate_weighs_the_strata_and_leaves_out_rules_outside_the_sample(evaluate):
    judged(sample=sample(low=(4, [1, 2, 3, 4]), high=(10, [5, 6, 7, 8])))
    found = evaluate("--format", "json")["estimate"]
    # The low stratum has 2 errors for certain; 0 in 4 of 10 allows up to 4 more.
    assert (found["rate"], found["low"], found["high"]) == approx((2 / 14, 2 / 14, 6 / 14))
    assert (found["population"], found["judged"], found["outside"]) == (14, 8, 4)
    assert "14.3% (95% confidence interval: 14.3% to 42.9%)" in evaluate()


def test_a_partly_judged_sample_speaks_only_for_the_strata_with_a_verdict(evaluate):
    gold = judged(among=[1, 2], sample=sample(low=(40, [1, 2, 3]), high=(900, [5, 6])))
    votes = Vote("a", Verdict.ERROR), Vote("b", Verdict.CORRECT)
    gold.put(Judgement(Rule("X", ("T3",)), None, votes=votes))
    said = evaluate()
    assert "Estimated error rate: 50.0%" in said
    assert "Only 2 of the 5 sampled rules have a verdict" in said
    assert "nothing of 900 more rules, in 1 stratum" in said
    assert "disagreement on 1 rule is not settled" in said


def test_an_unjudged_sample_gives_no_figures(evaluate):
    judged(among=[], sample=sample(all=(12, [1, 2]))).give(None, "X -> T1", note="later")
    found = evaluate("--format", "json")
    assert (found["scores"], found["endocentricity"], found["estimate"]) == ([], None, None)
    assert "no rule of the sample has a verdict yet" in evaluate()


def test_mending_the_errors_does_not_change_the_estimate(evaluate):
    judged(among=[1, 2, 4], sample=sample(all=(12, [1, 2, 3, 4]))).give("error", "X -> T3", 2)
    before = evaluate("--format", "json")
    write("t.mrg", flat_trees({**TWELVE, "X -> T1": 0, "X -> T3": 2}))
    after = evaluate("--format", "json")
    assert after["estimate"] == before["estimate"]
    assert (after["estimate"]["rate"], after["absent_rules"]) == (0.5, 1)


@pytest.mark.parametrize("command", ["evaluate verdicts", "export", "report"])
def test_without_an_annotation_file_the_error_says_how_to_name_one(capsys, command):
    outcome = run(capsys, *command.split(), write("t.mrg", flat_trees(TWELVE)))
    assert (outcome.status, outcome.out) == (2, "")
    assert "-a" in outcome.err
