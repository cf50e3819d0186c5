import pytest
from nltk import Tree

from tests.building import SAMPLE, flat_trees, run, write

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
        "",
        "count dropped rule the parse that replaces it",
        "2 NP -> DT NN CC DT NN (NP (NP DT NN) CC (NP DT NN))",
        "and 1 more rule; --dropped --format tsv lists them all",
    ]


def test_a_rule_that_the_threshold_drops_may_have_no_parse(capsys):
    options = "--frequency-threshold", 1, "--dropped"
    assert compact(capsys, *options, "--format", "tsv").out.splitlines() == [
        "count\trule\tparse",
        "2\tNP -> DT NN CC DT NN\t(NP (NP DT NN) CC (NP DT NN))",
        "1\tNP -> JJ NN\t",
    ]
    assert compact(capsys, *options, "--format", "json").json["dropped"][1]["parse"] is None
    table = compact(capsys, *options).out
    assert table.endswith(" none\n") and "NP CC NP" not in table


def test_the_parse_is_the_most_probable_before_compaction(capsys):
    # B -> Y Z has 2 of 10 tokens. With 2 of the 3 that are left, (S X (B Y Z)) would win.
    rules = {"S -> X Y Z": 1, "S -> A Z": 2, "S -> X B": 4, "A -> X Y": 1, "B -> Y Z": 2}
    rules |= {"B -> Y Z Y Z": 7, "B -> B B": 1}
    dropped = compact(capsys, "--format", "json", rules=rules).json["dropped"]
    assert [each["parse"] for each in dropped] == ["(B (B Y Z) (B Y Z))", "(S (A X Y) Z)"]


@pytest.mark.parametrize("options", ["", "--stages 3", "--no-collapse"])
def test_every_dropped_rule_is_parsed_by_rules_that_are_left(capsys, options):
    command = "grammar", "compact", SAMPLE / "demo/news.mrg", "--format", "json"
    result = run(capsys, *command, *options.split()).json
    left = {(rule["mother"], *rule["daughters"]) for rule in result["rules"]}
    assert len(result["dropped"]) == result["stages"][-1]["rules"] - len(left) > 0
    for rule in result["dropped"]:
        parse = Tree.fromstring(rule["parse"])
        assert (parse.label(), parse.leaves()) == (rule["mother"], rule["daughters"])
        assert {(str(p.lhs()), *map(str, p.rhs())) for p in parse.productions()} <= left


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
