import pytest

from tests.building import run, write

TREES = """\
( (S (NP-SBJ (-NONE- *)) (VP (VB Feed) (NP (DT the) (NN dog)))) (ID one))
( (S (NP-SBJ (DT The) (VBZ fleets)) (VP (VB pass) (NP (DT the) (NN =dock)))) )
"""


@pytest.fixture
def search(capsys):
    return lambda *options: run(capsys, "search", write("t.mrg", TREES), *options)


def test_text_draws_the_first_hits_and_tallies_them_all(search):
    outcome = search("--words", "the", "--top", "1", "--ascii")
    lines = outcome.out.splitlines()
    assert lines[0].startswith("Hit 1") and "NP -> DT NN" in lines[0] and "t.mrg:1" in lines[0]
    assert lines[1] == "Feed [the] dog"
    assert "Hit 2" not in outcome.out
    assert lines[-3:] == [
        "3 hits in 2 rules; 1 shown, and --top N shows the first N",
        "  2  NP -> DT NN",
        "  1  NP -> DT VBZ",
    ]
    assert (outcome.status, outcome.err) == (0, "")


def test_json_gives_the_phrase_and_the_match_among_the_overt_words(search):
    assert search("--tgrep", "DT > NP", "--format", "json", "--top", "1").json == {
        "trees": 2,
        "query": {"kind": "tgrep", "text": "DT > NP"},
        "count": 3,
        "rules": [
            {"mother": "NP", "daughters": ["DT", "NN"], "count": 2},
            {"mother": "NP", "daughters": ["DT", "VBZ"], "count": 1},
        ],
        "hits": [
            {
                "file": "t.mrg",
                "line": 1,
                "id": "one",
                "mother": "NP",
                "daughters": ["DT", "NN"],
                "words": ["Feed", "the", "dog"],
                "span": [1, 3],
                "match": [1, 2],
            }
        ],
        "problems": [],
    }


def test_tsv_is_a_concordance_with_no_formula_in_it(search):
    assert search("--words", "pass the", "--format", "tsv").out.splitlines() == [
        "file\tline\tid\trule\tstart\tend\tbefore\tmatch\tafter",
        "t.mrg\t2\t\tVP -> VB NP\t2\t4\tThe fleets\tpass the\t'=dock",
    ]


def test_the_tally_follows_the_labels_option(search):
    assert "1  NP-SBJ → DT VBZ" in search("--tgrep", "NP < VBZ", "--labels", "function").out


def test_finding_nothing_is_no_failure(search):
    assert search("--words", "cat")[:2] == (0, "No hits\n")


def test_a_hit_under_no_phrase_is_drawn_and_has_no_rule(capsys):
    command = "search", write("t.mrg", "( (NP (NN dog)) (. !) )"), "--words", "!"
    assert "dog [!]" in run(capsys, *command).out
    assert run(capsys, *command, "--format", "json").json["hits"][0]["mother"] is None


@pytest.mark.parametrize("form", ["text", "tsv", "json"])
def test_a_bad_pattern_is_one_line_and_status_2(search, form):
    message = "treereview: cannot read the pattern: a label or word must follow <\n"
    assert search("--tgrep", "NP <", "--format", form) == (2, "", message)


@pytest.mark.parametrize(
    ("query", "by", "tally"),
    [
        (("--tgrep", "* $, DT"), "tag", {"NN": 2, "VBZ": 1}),
        (("--words", "pass the"), "tag", {"VB DT": 1}),
        (("--words", "the"), "label", {"NP": 2, "NP-SBJ": 1}),
        (("--tgrep", "!NN|VB $, DT"), "tag", {"VBZ": 1}),
        (("--tgrep", "NP <- !NN"), "label", {"NP-SBJ": 2}),
        (("--tgrep", "NP <- !/^N/=x : =x $, DT"), "label", {"NP-SBJ": 1}),
    ],
)
def test_hits_are_tallied_by_tag_or_label_and_a_name_can_be_negated(search, query, by, tally):
    rows = search(*query, "--by", by, "--format", "json").json[f"{by}s"]
    assert {row[by]: row["count"] for row in rows} == tally
