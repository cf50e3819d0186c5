"""The tagger, the makers of bad sentences, and how sentences are dealt."""

from collections import Counter
from random import Random

import pytest
from rapidfuzz.distance import Levenshtein

from tests.building import SAMPLE, ranker_of, table_of
from treereview.research.grammaticality.material import Editor, TrigramModel, prepare
from treereview.research.grammaticality.recipe import Corruption, Recipe
from treereview.research.grammaticality.sentences import Tokenizer, words_of
from treereview.research.grammaticality.tagger import Tagger


def tagged(*sentences):
    return [[tuple(token.split("/")) for token in text.split()] for text in sentences]


@pytest.fixture
def demo():
    return ranker_of(SAMPLE / "demo").table


def test_the_tagger_settles_an_ambiguous_word_by_its_neighbours():
    tagger = Tagger.trained(tagged("the/DT can/NN fell/VBD", "we/PRP can/MD go/VB") * 3)
    assert tagger.tag(["the", "can"])[1] == "NN"
    assert tagger.tag(["We", "can"]) == ["PRP", "MD"]


def test_the_tagger_guesses_by_endings_capitals_and_digits():
    tagger = Tagger.trained(tagged("walked/VBD", "walking/VBG", "Rome/NNP", "12/CD"))
    guesses = [tagger.tag([word])[0] for word in ("hopped", "hopping", "Oslo", "345")]
    assert guesses == ["VBD", "VBG", "NNP", "CD"]


def test_words_are_drawn_with_their_kneser_ney_probabilities():
    model, random = TrigramModel([("a", "b"), ("a", "b"), ("a", "c")]), Random(0)
    # Five kinds of bigram, one ending in b. After a: two kinds of trigram, one ending in b.
    after_a = (1 - 0.75) / 2 + 0.75 * 2 / 2 * (1 / 5)
    expected = (2 - 0.75) / 3 + 0.75 * 2 / 3 * after_a
    drawn = Counter(model.next_word(("", "a"), random) for _ in range(20_000))
    assert drawn["b"] / 20_000 == pytest.approx(expected, abs=0.01)


def test_a_word_is_confused_with_near_words_of_another_tag():
    editor = Editor(tagged("the/DT then/RB she/PRP thy/DT binds/VBZ binding/VBG bone/NN"))
    assert editor.confusable("the") == ["she", "then"]
    assert editor.confusable("binds") == ["binding"]


def test_each_edited_sentence_is_one_word_from_its_original_in_all_three_ways(demo):
    pairs = prepare(demo, Recipe()).pairs
    assert {Levenshtein.distance(good, bad) for good, bad in pairs} == {1}
    assert {len(bad) - len(good) for good, bad in pairs} == {-1, 0, 1}


def test_generated_sentences_are_new_and_as_long_as_the_good_ones(demo):
    pairs = prepare(demo, Recipe(damage=Corruption.TRIGRAMS)).pairs
    assert all(len(good) == len(bad) for good, bad in pairs)
    assert not {bad for _, bad in pairs} & set(words_of(demo))


def test_each_portions_bad_sentences_have_only_the_words_of_its_good_ones(demo):
    made = prepare(demo, Recipe(damage=Corruption.TRIGRAMS))
    sentences = [words for pair in made.pairs for words in pair]
    for run in (made.split.train, made.split.development, made.split.test):
        good, bad = (set().union(*sentences[run][side::2]) for side in (0, 1))
        assert bad and bad <= good


@pytest.mark.parametrize("damage", list(Corruption))
def test_no_sentence_to_be_classified_is_a_source_even_if_the_treebank_repeats_it(demo, damage):
    twice = table_of("\n".join(map(demo.treebank.tree_source, [*range(200)] * 2)))
    made = prepare(twice, Recipe(damage=damage))
    assert set(words_of(made.known)) <= made.sources
    assert not made.sources & {words for pair in made.pairs for words in pair}


def test_the_users_sentences_stay_paired_and_are_kept_from_the_parser(demo):
    good = [words for words in words_of(demo)[:40] if len(words) > 2]
    made = prepare(demo, Recipe(), good, [words[::-1] for words in good])
    assert all(bad == one[::-1] for one, bad in made.pairs)
    assert not set(good) & set(words_of(made.known))


def test_sentences_have_no_empty_elements():
    table = table_of("(S (NP (-NONE- *)) (VP (VB go)) (. .))")
    assert words_of(table) == [("go", ".")]


@pytest.mark.parametrize(
    ("counts", "words"),
    [({"-": 9, "x-y": 1}, ("wild", "-", "type", ",")), ({"-": 1, "x-y": 9}, ("wild-type", ","))],
)
def test_hyphens_are_cut_only_if_the_treebank_cuts_them(counts, words):
    assert Tokenizer(counts).words("wild-type,") == words
