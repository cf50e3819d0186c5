"""Whose choice holds, and how verdicts are found."""

from pathlib import Path

import pytest

from tests.building import write
from treereview.errors import AnnotationError
from treereview.workspace import Concern, Defaults, Options, VerdictUse, open_workspace

FILE = '{"format": "treereview-annotations", "version": 1, "score": "bigram", "verdicts": []}'


def opened(verdicts, **options):
    treebank = write("t.mrg", "( (S (NP-SBJ (NN tea)) (VP (VBZ cools))) )\n")
    defaults = Defaults(score="frequency", labels="function")
    return open_workspace(Options((treebank,), **options), verdicts, defaults)


def test_an_option_beats_the_annotation_file_which_beats_the_defaults():
    def chosen(**options):
        workspace = opened(VerdictUse.TO_JUDGE, annotations=Path("v.json"), **options)
        return workspace.score, workspace.table.labels

    assert chosen() == ("frequency", "function")
    write("v.json", FILE)
    assert chosen() == ("bigram", "bare")
    assert chosen(score="similarity") == ("similarity", "bare")


def test_a_damaged_default_file_is_ignored_pointed_out_or_the_reason_for_an_error():
    write("t.a.review.json", "{")
    assert opened(VerdictUse.NONE).cautions == ()
    assert [c.concern for c in opened(VerdictUse.IF_THERE).cautions] == [Concern.UNUSABLE_FILE]
    with pytest.raises(AnnotationError, match="no verdicts on this treebank") as refusal:
        opened(VerdictUse.REQUIRED)
    assert "t.a.review.json" in refusal.value.__notes__[0]
