import pytest
from nltk import Tree

import treereview
from tests.building import write

TEXT = """( (S (NP-SBJ (-NONE- *)) (VP (VB mind) (NP (DT the) (NN gap)))) (ID one))
( (NP (DT a) (JJ wide) (NN gap)) )
( (NP (NN cut)
"""


@pytest.fixture
def treebank(tmp_path):
    return treereview.load(tmp_path / write("a.mrg", TEXT))


def test_every_public_name_can_be_imported():
    assert [getattr(treereview, name).__name__ for name in treereview.__all__] == treereview.__all__


def test_trees_are_nltk_trees_with_labels_as_written(treebank):
    assert next(treebank.trees()) == Tree.fromstring(
        "(S (NP-SBJ (-NONE- *)) (VP (VB mind) (NP (DT the) (NN gap))))"
    )
    assert (len(treebank), [problem.line for problem in treebank.problems]) == (2, [3])


def test_an_occurrence_has_its_place_and_its_trees(treebank):
    [use] = treebank.occurrences("NP -> DT NN")
    assert (use.file, use.line, use.id) == ("a.mrg", 1, "one")
    assert use.words[slice(*use.span)] == ("the", "gap")
    assert use.subtree == use.tree[1, 1] == Tree.fromstring("(NP (DT the) (NN gap))")
    assert list(treebank.occurrences("NP -> NN")) == []
    assert list(treebank.occurrences(treereview.Rule("NP", ()))) == []


def test_rules_come_ranked_and_with_their_similar_rules(treebank):
    longer = treereview.Rule("NP", ("DT", "JJ", "NN"))
    assert treereview.RankedRule(longer, 1, 1.5, None) in treebank.rank()[-2:]
    assert treebank.similar("NP -> DT NN") == {longer: 1}
    assert treebank.similar("VP -> RB") == {}


def test_mistakes_raise_our_own_error(treebank):
    for mistake in (
        lambda: treebank.rank("best"),
        lambda: treereview.load([]),
        lambda: treereview.load("a.mrg", labels="full"),
        lambda: treereview.load("a.mrg", encoding="none"),
    ):
        with pytest.raises(treereview.TreereviewError):
            mistake()
