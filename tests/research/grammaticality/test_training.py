"""The features, the classifier and its file."""

from pathlib import Path

import pytest

from tests.building import SAMPLE, ranker_of
from treereview.grammar.fragments.forest import Fragment, Piece
from treereview.research.grammaticality.material import Portions, prepare
from treereview.research.grammaticality.model import CommonFragments, Item, features_of
from treereview.research.grammaticality.model_file import model_bytes, read_model
from treereview.research.grammaticality.recipe import Corruption, FeatureSet, Recipe
from treereview.research.grammaticality.sentences import words_of
from treereview.research.grammaticality.training import fit, train

TREE = [(0, "S", None), (1, "NP", None), (2, "PRP", "we"), (1, "VB", "go")]
THERE = Fragment((Piece(0, 0, "S", ("NP", "VB")), Piece(1, 1, "VB", word="go")))
ABSENT = Fragment((Piece(0, 0, "S", ("NP", "VB")), Piece(1, 1, "VB", word="be")))
RULES = {"(S NP VB)", "(NP PRP)", "(PRP we)", "(VB go)"}


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ("bigram", {"bigram # we", "bigram we go", "bigram go #"}),
        ("cfg", RULES),
        ("count", {"(S NP (VB go))"}),
        ("count+lex", {"(S NP (VB go))", "tag PRP", "tag VB", "word we", "word go"}),
        ("count+cfg", {"(S NP (VB go))", *RULES}),
    ],
)
def test_each_model_has_the_papers_features(wanted, expected):
    (common,) = CommonFragments([THERE, ABSENT]).among([TREE])
    assert set(map(str, features_of(TREE, common, FeatureSet(wanted)))) == expected


def test_length_alone_can_decide():
    trial, weights, _ = fit(FeatureSet.COUNT, [set()] * 200, [5, 20] * 100, Portions.of(80, 10, 10))
    assert trial.test == 1
    assert weights.score(set(), 5) > 0 > weights.score(set(), 20)


def test_the_test_split_has_no_part_in_fitting_or_tuning():
    good, bad = {Item("word", ("a",))}, {Item("word", ("b",))}
    rows = [good, bad] * 90 + [bad, good | {Item("word", ("c",))}] * 10
    trial, _, _ = fit(FeatureSet.COUNT, rows, [1] * 200, Portions.of(80, 10, 10))
    assert (trial.development, trial.test, trial.size) == (1, 0, 2)


@pytest.mark.parametrize("features", list(FeatureSet))
def test_a_saved_model_judges_the_test_sentences_as_its_training_said(features):
    settings = Recipe(features=features, sentences=60)
    material = prepare(ranker_of(SAMPLE / "demo").table, settings)
    training = train(material, settings)
    Path("m.json").write_bytes(model_bytes(training.model))
    model = read_model(Path("m.json"))
    sentences = [words for pair in material.pairs for words in pair][material.split.test]
    opinions = [model.judge(words) for words in sentences]
    assert opinions == [training.model.judge(words) for words in sentences]
    right = [opinion.is_grammatical == (n % 2 == 0) for n, opinion in enumerate(opinions)]
    assert sum(right) / len(right) == model.accuracy


@pytest.mark.parametrize("damage", list(Corruption))
def test_of_the_sentences_that_training_saw_only_the_test_portion_is_judged(damage):
    table, settings = ranker_of(SAMPLE / "demo").table, Recipe(damage=damage, sentences=30)
    material = prepare(table, settings)
    model = train(material, settings).model
    sentences = [words for pair in material.pairs for words in pair]
    judged = {words for words in (*words_of(table), *sentences) if model.judge(words)}
    assert judged == set(sentences[material.split.test])
