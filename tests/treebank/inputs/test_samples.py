from pathlib import Path

import pytest

import treereview
from tests.building import SAMPLE, run, write
from treereview.errors import TreebankError
from treereview.treebank.inputs import samples
from treereview.treebank.inputs.paths import find_inputs
from treereview.workspace import Options, VerdictUse, open_workspace

TREE = "(S (NP (NN rain)) (VP (VBZ falls)))\n"


@pytest.mark.parametrize("part", ["", "/", "/news.mrg", "/*s.mrg"])
def test_a_sample_or_a_part_of_it_has_the_files_of_its_folder(part):
    assert find_inputs([f"sample:demo{part}"]).files == find_inputs([f"{SAMPLE}/demo{part}"]).files


def test_python_and_the_reference_take_the_name(capsys):
    assert len(treereview.load("sample:demo")) == len(treereview.load(SAMPLE / "demo"))
    by_name, by_path = (
        run(capsys, "rank", write("t.mrg", TREE), "--reference", name)
        for name in ("sample:demo", SAMPLE / "demo")
    )
    assert (by_name.status, by_name.out) == (0, by_path.out)


def test_a_file_of_a_sample_is_called_as_it_was_named():
    assert find_inputs(["sample:demo"]).address("news.mrg") == "sample:demo/news.mrg"
    assert find_inputs([f"{SAMPLE}/demo"]).address("news.mrg") == f"{SAMPLE}/demo/news.mrg"


@pytest.mark.parametrize("name", ["sample:", "sample:c", "sample:..", "sample:key.tsv"])
def test_every_shipped_folder_is_a_sample_and_an_unknown_name_lists_them(monkeypatch, name):
    for file in "b/t.mrg", "a/t.mrg", "key.tsv":
        write(f"shipped/{file}", TREE)
    monkeypatch.setattr(samples, "SAMPLE_FOLDER", Path("shipped").resolve())
    assert len(treereview.load("sample:b")) == 1
    with pytest.raises(TreebankError, match=r"comes with sample:a and sample:b$"):
        find_inputs([name])


def test_a_file_with_the_name_of_a_sample_wins():
    write("sample:demo", TREE)
    assert len(treereview.load("sample:demo")) == 1


def test_verdicts_on_a_sample_go_in_the_current_folder():
    workspace = open_workspace(Options(("sample:demo",), annotator="a"), VerdictUse.TO_JUDGE)
    assert workspace.store.path.resolve() == Path("demo.a.review.json").resolve()
