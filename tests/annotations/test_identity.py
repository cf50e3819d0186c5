"""Verdicts never cross treebanks or annotators by accident."""

import shutil
from pathlib import Path

import pytest

from tests.building import write
from treereview.annotations.model import Verdict
from treereview.errors import AnnotationError
from treereview.review.review import Review
from treereview.workspace import Options, VerdictUse, open_workspace


def trees(word, count=6):
    return "".join(f"(NP (DT the) (NN {word}{n}))\n" for n in range(count))


def opened(*paths, **options):
    return open_workspace(Options(paths, **options), VerdictUse.TO_JUDGE)


def judged(*paths, **options):
    review = Review(opened(*paths, **options))
    review.rules.give(Verdict.ERROR)
    return str(review.judge.store.path)


def test_the_file_is_named_after_the_treebank_and_the_annotator():
    write("wsj/1.mrg", trees("a"))
    write("wsj/2.mrg", trees("b"))
    assert judged("wsj") == "wsj.a.review.json"
    assert judged("wsj/1.mrg", "wsj/2.mrg") == "wsj.a.review.json"
    assert judged("wsj/1.mrg") == "1.a.review.json"
    assert judged("wsj", annotator="../b") == "wsj..._b.review.json"


@pytest.mark.parametrize("other_word", ["x", "y"])
def test_another_treebank_of_the_same_name_gets_a_longer_one(other_word):
    write("a/train/t.mrg", trees("x"))
    write("b/train/t.mrg", trees(other_word))
    first = Path(judged("a/train")).read_bytes()
    assert judged("b/train") == "b-train.a.review.json"
    assert Path("train.a.review.json").read_bytes() == first
    Path("train.a.review.json").unlink()
    assert str(opened("b/train").store.path) == "b-train.a.review.json"


def test_other_files_of_one_folder_are_another_treebank():
    for name in "abcd":
        write(f"bank/{name}.mrg", trees(name))
    assert judged("bank/a.mrg", "bank/b.mrg") != judged("bank/c.mrg", "bank/d.mrg")


@pytest.mark.parametrize("new_place", ["train", "elsewhere/train", "renamed"])
def test_an_edited_and_moved_treebank_finds_its_file(new_place):
    write("train/t.mrg", trees("x"))
    file = judged("train")
    shutil.move("train", "moving")
    write(f"{new_place}/t.mrg", trees("new", 2) + trees("x", 5))
    again = opened(new_place)
    assert (str(again.store.path), len(again.store.rules), again.cautions) == (file, 1, ())


def test_a_deleted_treebanks_file_is_not_given_to_a_stranger():
    write("a/train/t.mrg", trees("x"))
    judged("a/train")
    shutil.rmtree("a")
    write("b/train/t.mrg", trees("y"))
    assert not opened("b/train").store.rules


def test_a_named_file_of_another_treebank_or_annotator_is_pointed_out():
    file = Path(judged(write("x.mrg", trees("x"))))
    [treebank] = opened(write("y.mrg", trees("y")), annotations=file).cautions
    [annotator] = opened("x.mrg", annotations=file, annotator="b").cautions
    assert "another treebank" in treebank.message
    assert '"a", not "b"' in annotator.message


def test_a_review_resumes_with_its_settings_and_explains_others():
    judged(write("x.mrg", trees("x")), labels="function", empties="drop", score="bigram")
    options = opened("x.mrg").options
    assert (options.labels, options.empties, options.score) == ("function", "drop", "bigram")
    with pytest.raises(AnnotationError, match="made with --empties drop"):
        opened("x.mrg", empties="keep")


def test_another_treebank_put_in_the_same_place_does_not_inherit_the_verdicts():
    first = judged(write("t.mrg", trees("x", 20)))
    write("t.mrg", trees("y", 20))
    assert (str(opened("t.mrg").store.path) != first, opened("t.mrg").store.rules) == (True, {})
    write("t.mrg", trees("y", 20) + "(NP (DT the) (NN x7))\n" + trees("z", 90))
    assert str(opened("t.mrg").store.path) == first


def test_an_error_in_a_file_that_was_not_opened_is_not_fixed():
    for name, text in (("a", "(VP (RB away))"), ("b", trees("b")), ("c", trees("c"))):
        write(f"bank/{name}.mrg", text)
    file = judged("bank")
    part = Review(opened("bank/b.mrg", "bank/c.mrg"))
    assert (str(part.judge.store.path), part.fixed) == (file, [])
