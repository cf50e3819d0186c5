import pytest

from tests.repairs.patch.patching import mended
from treereview.treebank.formats.conllu.writer import WordFields, with_basic_edge

TEXT = """\
# sent_id = 1
1 cats cat NOUN NNS _ 2 nsubj 2:nsubj|2.1:nsubj _
2 saw see VERB VBD _ 0 root 0:root _
2.1 saw see VERB VBD _ _ _ 2:conj _
3 mice mouse NOUN NNS _ 2 obj 2:obj _
4-5 inbed _ _ _ _ _ _ _ _
4 in in ADP IN _ 5 case 5:case _
5 bed bed NOUN NN _ 2 obl 2:obl:in|2.1:obl:in SpaceAfter=No

"""
VERB, NOUN = "VERB -> nsubj HEAD obj obl", "NOUN -> case HEAD"


def tabbed(text):
    lines = text.splitlines(keepends=True)
    return "".join(line if line[0] == "#" else line.replace(" ", "\t") for line in lines)


@pytest.mark.parametrize(
    "layout",
    [tabbed, lambda text: "\ufeff" + tabbed(text).replace("\n", "\r\n").rstrip(), str],
    ids=["tabs", "windows", "spaces"],
)
@pytest.mark.parametrize(
    ("repair", "arguments", "old", "new"),
    [
        ((NOUN, "change upos", []), {"to": "PROPN"}, "bed NOUN", "bed PROPN"),
        ((VERB, "change upos", [0]), {"to": "PROPN"}, "cat NOUN", "cat PROPN"),
        ((VERB, "change relation", [2]), {"to": "iobj"}, "obj 2:obj", "iobj 2:iobj"),
        ((NOUN, "attach to grandparent", [0]), {"to": "mark"}, "5 case 5:case", "2 mark 2:mark"),
        (
            (VERB, "attach to sister", [3]),
            {"to": "nmod", "sister": 2},
            "2 obl 2:obl:in|2.1:obl:in",
            "3 nmod 2.1:obl:in|3:nmod:in",
        ),
    ],
)
def test_a_step_changes_its_columns_and_the_basic_edge(capsys, layout, repair, arguments, old, new):
    after = mended(capsys, layout(TEXT), *repair, name="t.conllu", **arguments)
    assert after.decode() == layout(TEXT.replace(old, new))


def test_declared_columns_are_followed(capsys):
    text = "# global.columns = ID HEAD DEPREL FORM UPOS\n1 2 det a DET\n2 0 root cat NOUN\n"
    repair = "NOUN -> det HEAD", "change relation", [0]
    after = mended(capsys, tabbed(text), *repair, name="t.conllup", to="amod")
    assert after.decode() == tabbed(text.replace("det", "amod"))


def test_a_tag_that_was_read_from_xpos_is_changed_there(capsys):
    text = "1 a a _ DT _ 2 det\n2 cat cat _ VB _ 0 root\n"
    after = mended(capsys, tabbed(text), "VB -> det HEAD", "change upos", [], to="NN")
    assert after.decode() == tabbed(text.replace("VB", "NN"))


@pytest.mark.parametrize(
    ("enhanced", "head", "relation", "expected"),
    [
        ("_", 4, "obj", "_"),
        ("7:obl:in", 4, "obj", "7:obl:in"),
        ("2:oblique", 4, "obj", "2:oblique"),
        ("2:obl:in", 2, "obj", "2:obj"),
        ("2:obl:in|9:conj", 10, "obl", "9:conj|10:obl:in"),
        ("2:obl|4:obj", 4, "obj", "4:obj"),
    ],
)
def test_only_the_enhanced_edge_that_repeats_the_basic_one_changes(
    enhanced, head, relation, expected
):
    assert (
        with_basic_edge(enhanced, WordFields("X", 2, "obl"), WordFields("X", head, relation))
        == expected
    )
