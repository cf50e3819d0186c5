import pytest

from tests.building import run, write


def tree(word, noun="(NNS otters)", end="(VBD swam)"):
    return f"( (S (NP (DT the) {noun}) (VP {end} (RB {word}))) )\n"


SOUND = "".join(tree(f"w{n}") for n in range(60))


def evaluate(capsys, old, new, *options):
    paths = write("old.mrg", SOUND + old), write("new.mrg", SOUND + new)
    return run(capsys, "evaluate", "repairs", *paths, *options)


@pytest.mark.parametrize(
    ("revised", "reachable", "with_known_labels", "among_three"),
    [
        ("(NNS otters)", 1, 1, 1),
        ("(RB otters)", 1, 1, 0),
        ("(NEW otters)", 1, 0, 0),
        ("(NP (VBZ otters))", 1, 1, 0),
        ("(NP (NNS otters))", 0, 0, 0),
    ],
)
def test_a_suggestion_counts_only_if_it_is_the_correction(
    capsys, revised, reachable, with_known_labels, among_three
):
    old, new = tree("off", "(VBZ otters)"), tree("off", revised)
    assert evaluate(capsys, old, new, "--format", "json").json == {
        "trees": 61,
        "score": "suspicion",
        "rules": 4,
        "corrected": 1,
        "reachable": reachable,
        "with_known_labels": with_known_labels,
        "suggested": 1,
        "first": among_three,
        "among_three": among_three,
        "steps": [{"step": "retag", "count": 1}] if among_three else [],
        "problems": [],
    }


def test_the_same_rule_over_other_words_is_not_the_correction(capsys):
    old = "( (S (NP (DT the) (VBZ otters)) (NP (DT the) (NNS seals))) )"
    new = old.replace("VBZ", "RB")
    found = evaluate(capsys, old, new, "--format", "json").json
    assert (found["corrected"], found["suggested"], found["among_three"]) == (1, 1, 0)


def test_a_correction_elsewhere_in_the_tree_does_not_spoil_a_match(capsys):
    old = tree("off", "(VBZ otters)", "(JJ swam)")
    found = evaluate(capsys, old, tree("off"), "--format", "json").json
    assert (found["corrected"], found["among_three"]) == (2, 2)


def test_only_the_first_rules_by_the_chosen_score_are_tried(capsys):
    old = tree("off", "(VBZ otters)") + 2 * tree("on", end="(JJ swam)")
    options = "--score", "frequency", "--top", "1"
    lines = evaluate(capsys, old, tree("off") + tree("on"), *options).out.splitlines()
    assert lines[0] == "Corrected later: 1 occurrence of the first 1 rule by frequency"
    assert " ".join(lines[-2].split()) == "correction among the three 1 100.0%"


def test_without_corrections_there_is_no_table(capsys):
    outcome = evaluate(capsys, "", "")
    assert outcome == (0, "Corrected later: 0 occurrences of the first 3 rules by suspicion\n", "")


def test_unrelated_treebanks_are_refused(capsys):
    paths = write("a.mrg", tree("on")), write("b.mrg", tree("off"))
    outcome = run(capsys, "evaluate", "repairs", *paths)
    assert outcome.status == 2
    assert "name two versions of one treebank" in outcome.err
