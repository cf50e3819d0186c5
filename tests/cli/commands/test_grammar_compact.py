import pytest

from tests.building import flat_trees, run, write

# Nested, the flat rule has 9/62 * (50/62)**2 = 0.094 against its own 2/62.
RULES = {"NP -> DT NN CC DT NN": 2, "NP -> NP CC NP": 9, "NP -> DT NN": 50, "NP -> JJ NN": 1}


def compact(capsys, *options, rules=RULES):
    return run(capsys, "grammar", "compact", write("t.mrg", flat_trees(rules)), *options)


def test_the_table_gives_the_sizes_and_the_commonest_rules(capsys):
    outcome = compact(capsys, "--kind", "linguistic", "--frequency-threshold", 1, "--top", 1)
    assert [" ".join(line.split()) for line in outcome.out.splitlines()] == [
        "grammar rules smaller by",
        "as read 4",
        "without unary rules and empty elements 4",
        "seen more than once 3 25.0%",
        "after linguistic compaction 2 50.0%",
        "",
        "count rule",
        "50 NP -> DT NN",
        "and 1 more rule; --format tsv lists them all",
    ]


def test_json_has_the_stages_and_all_the_rules(capsys):
    result = compact(capsys, "--stages", 2, "--format", "json").json
    assert result["sizes"] == {"read": 4, "collapsed": 4, "compacted": 3}
    assert result["stages"] == [
        {"trees": 31, "rules": 3, "left": 2},
        {"trees": 62, "rules": 4, "left": 3},
    ]
    assert [rule["count"] for rule in result["rules"]] == [50, 9, 1]
    assert result["rules"][0] == {"mother": "NP", "daughters": ["DT", "NN"], "count": 50}


@pytest.mark.parametrize(("options", "unary"), [((), ""), (("--no-collapse",), "1\tNP -> NN\n")])
def test_unary_rules_stay_only_if_asked_for(capsys, options, unary):
    outcome = compact(capsys, "--format", "tsv", *options, rules={"NP -> DT NN": 2, "NP -> NN": 1})
    assert outcome.out == "count\trule\n2\tNP -> DT NN\n" + unary


def test_dependency_trees_are_refused(capsys):
    rows = "1\tIt\tit\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tfell\tfall\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    outcome = run(capsys, "grammar", "compact", write("t.conllu", rows))
    assert (outcome.status, "it has dependency trees" in outcome.err) == (2, True)
