from pathlib import Path

import pytest

import treereview
from tests.building import ranker_of, run, table_of, write
from tests.review.reviews import reopened
from tests.tui.driving import using
from treereview.grammar.misreading import signs_of_misreading

TREE = "(S (NP-SBJ (NNS Owls)) (VP (VBP hoot)))\n"
MISREAD = {
    "most labels occur once (60 of 63)": "".join(
        f"(S (NP (N{n}x owls)) (V hoot))\n" for n in range(60)
    ),
    "no rule occurs once": "".join(f"(S {'(A a)' * n} (V v))\n" for n in range(1, 30)) * 2,
    'all tags are alike ("W")': "".join(f"(S {'(W a)' * n})\n" for n in range(1, 16)),
}


def labels(info, kind):
    return {each["label"]: each["count"] for each in info["labels"] if each["kind"] == kind}


@pytest.fixture
def bank():
    write("bank/a.mrg", TREE * 2 + "(S (NP (NNS Owls))\n")
    write("bank/README", "Two trees.")
    return "bank"


def test_info_gives_the_files_the_labels_and_a_tree(capsys, bank):
    info = run(capsys, "info", bank, "--format", "json").json
    assert (info["trees"], info["rules"], info["formats"]) == (2, 3, ["brackets"])
    assert [(file["file"], file["trees"]) for file in info["files"]] == [("a.mrg", 2)]
    assert info["passed_over"] == [{"file": "README", "reason": "a README"}]
    assert labels(info, "phrase") == {"S": 2, "NP": 2, "VP": 2}
    assert labels(info, "tag") == {"NNS": 2, "VBP": 2}
    assert info["example"]["written"] == TREE.strip()
    assert info["example"]["rules"] == ["S -> NP VP", "NP -> NNS", "VP -> VBP"]
    assert [problem["line"] for problem in info["problems"]] == [3]


def test_the_tree_as_written_stands_beside_the_tree_as_read(capsys, bank):
    status, out, _ = run(capsys, "info", bank)
    rows = [" ".join(line.split()) for line in out.splitlines()]
    first = rows.index("As written As read")
    assert (status, rows[first + 1 : first + 4]) == (0, [f"1 {TREE.strip()} S", "NP", "NNS Owls"])


def test_the_dialect_says_how_labels_are_cut(capsys):
    path = Path(__file__).parents[2] / "fixtures/dialects/caret-morphology.psd"
    assert "What follows ^ is morphology" in " ".join(run(capsys, "info", path).out.split())


def test_dependency_trees_have_relations_in_place_of_phrases(capsys):
    write("t.dp", "Owls\tNNS\t2\tSBJ\nhoot\tVBP\t0\tROOT\n")
    info = run(capsys, "info", "t.dp", "--format", "json").json
    assert (labels(info, "relation"), labels(info, "phrase")) == ({"SBJ": 1, "ROOT": 1}, {})


def test_when_nothing_can_be_read_each_file_has_its_cause(capsys):
    write("bank/a.mrg", TREE[:-2])
    write("bank/b.txt", "Owls hoot.")
    status, out, _ = run(capsys, "info", "bank")
    assert status == 2
    assert "a.mrg:1: this tree lacks 1 closing bracket" in out
    assert "b.txt: not in a known treebank format" in out
    assert run(capsys, "info", "bank", "--format", "json").json["example"] is None


@pytest.mark.parametrize("sign", MISREAD)
def test_loading_warns_of_a_result_that_looks_wrong(capsys, sign):
    status, _, said = run(capsys, "rank", write("t.mrg", MISREAD[sign]))
    assert (status, sign in said, "treereview info t.mrg" in said) == (0, True, True)
    with pytest.warns(UserWarning, match="treereview info"):
        treereview.load("t.mrg")


@pytest.mark.parametrize("text", [TREE, TREE * 500, "(NP (NN owl) (NN call))"])
def test_a_treebank_that_is_too_small_to_tell_gets_no_warning(text):
    assert signs_of_misreading(table_of(text)) == []


def test_no_real_treebank_gets_a_warning(corpora):
    samples = [path for path in (corpora / "samples").iterdir() if path.name != "damaged"]
    assert {p.name: s for p in samples if (s := signs_of_misreading(ranker_of(p).table))} == {}


async def test_the_reviewer_warns_and_shows_how_the_treebank_was_read():
    write("t.mrg", MISREAD["no rule occurs once"])
    async with using(reopened("t.mrg", annotations=Path("v.json"))) as user:
        assert "may be misread (I shows how)" in await user.press()
        assert "Format: brackets" in await user.press("I")
