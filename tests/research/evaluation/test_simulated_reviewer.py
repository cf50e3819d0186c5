import json

from tests.building import SAMPLE, ranker_of, run, write
from treereview.grammar.rule import Rule
from treereview.research.evaluation.corrections import simulate


def test_an_unlisted_rule_costs_no_verdict():
    ranker = ranker_of(SAMPLE)
    last = ranker.rank("suspicion").order[-5:].tolist()
    assert simulate(ranker, dict.fromkeys(last, True), rounds=4, size=2) == [2, 4, 5, 5]


def test_the_first_round_follows_suspicion():
    ranker = ranker_of(SAMPLE)
    order = ranker.rank("suspicion").order.tolist()
    corrected = {rule: place in (0, 2, 4) for place, rule in enumerate(order)}
    assert simulate(ranker, corrected, rounds=1, size=4) == [2]


def test_it_agrees_with_a_reviewer_who_drives_the_command(capsys):
    ranker = ranker_of(SAMPLE)
    rules = ranker.table.grammar.rules()
    answers = {rule: rule.mother == "NP" for number, rule in enumerate(rules) if number % 5}
    verdicts, found = [], []
    for _ in range(4):
        file = {"format": "treereview-annotations", "version": 1, "annotator": "a"}
        write("a.json", json.dumps({**file, "labels": "bare", "verdicts": verdicts}))
        outcome = run(capsys, "rank", SAMPLE, "--score=learned", "-a", "a.json", "--format=json")
        ranked = [Rule(row["mother"], tuple(row["daughters"])) for row in outcome.json["rules"]]
        for rule in [rule for rule in ranked if rule in answers][:6]:
            verdict = "error" if answers[rule] else "correct"
            verdicts.append(
                {"mother": rule.mother, "daughters": rule.daughters, "verdict": verdict}
            )
        found.append(sum(entry["verdict"] == "error" for entry in verdicts))
    corrected = {rules.index(rule): answer for rule, answer in answers.items()}
    assert simulate(ranker, corrected, rounds=4, size=6) == found
    assert found[-1] > simulate(ranker, corrected, rounds=1, size=24)[0]
