"""What a model is trained and tested on.

The treebank's sentences are dealt into parts that share none: one for the tagger, the grammar and
the fragments, one for whatever makes the bad sentences, and the good sentences to be classified.
So neither side is more familiar to the tagger and the parser than the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from treereview.errors import TreebankError, TreereviewError
from treereview.grammar.parts import overt, some_trees
from treereview.grammar.table import RuleTable
from treereview.grammaticality.edits import Editor
from treereview.grammaticality.sentences import Words, tagged_of, words_of
from treereview.grammaticality.settings import Damage, Settings
from treereview.grammaticality.trigrams import TrigramModel
from treereview.treebank.labels import Notation
from treereview.wording import counted

FEWEST_PAIRS = 10
_MOST_TREES = 60_000
"""For the tagger, the grammar and the maker of bad sentences together."""

Pair = tuple[Words, Words]
"""A good sentence and a bad one. They stay together when the pairs are split."""


@dataclass(frozen=True)
class Material:
    known: RuleTable
    """The trees for the tagger, the grammar and the fragments, without empty elements."""
    pairs: list[Pair]
    """In random order."""


def prepare(
    table: RuleTable,
    settings: Settings,
    good: Sequence[Words] | None = None,
    bad: Sequence[Words] | None = None,
) -> Material:
    """Without `good`, sentences are held out of the treebank. Without `bad`, they are made."""
    if table.treebank.notation is Notation.DEPENDENCY:
        raise TreebankError(
            "these are dependency trees; training needs phrase structure, to parse with"
        )
    random, sentences = Random(settings.seed), words_of(table)
    real = {*sentences, *(good or ())}
    if good is None:
        # If the bad sentences are given, they are not to be among the good.
        own = _usable([*dict.fromkeys(sentences)], settings, random, set(bad or ()))
        chosen = own[: min(settings.sentences, len(real) // 2)]
        others = _usable(bad or (), settings, random)
        pairs = list(zip(chosen, others, strict=False))
    elif bad is None:
        chosen, pairs = _usable(good, settings, random)[: settings.sentences], []
    else:
        chosen, pairs = [], _paired(good, bad, settings, random)
    taken = {words for pair in pairs for words in pair} if bad is not None else set(chosen)
    known, for_damage = _dealt(sentences, taken, bad is None, random)
    if bad is None:
        made = _made(chosen, _part(table, for_damage), settings.damage, random, real)
        pairs = [(one, other) for one, other in zip(chosen, made, strict=True) if other]
    if len(pairs) < FEWEST_PAIRS:
        raise TreereviewError(
            f"training needs {FEWEST_PAIRS} different good sentences of at most "
            f"{counted(settings.longest, 'word')} and as many bad ones, besides those that the "
            f"parser learns from; only {counted(len(pairs), 'pair')} could be made"
        )
    return Material(_part(table, _continuous(table, known)), pairs)


def _usable(
    sentences: Sequence[Words], settings: Settings, random: Random, but: set[Words] | None = None
) -> list[Words]:
    """Each once, in random order."""
    usable = [
        words
        for words in dict.fromkeys(sentences)
        if 0 < len(words) <= settings.longest and words not in (but or ())
    ]
    random.shuffle(usable)
    return usable


def _paired(
    good: Sequence[Words], bad: Sequence[Words], settings: Settings, random: Random
) -> list[Pair]:
    """If there are equally many, each bad one may be a version of the good one in its place."""
    if len(good) != len(bad):
        good, bad = _usable(good, settings, random), _usable(bad, settings, random)
    pairs: list[Pair] = []
    seen: set[Words] = set()
    for one, other in zip(good, bad, strict=False):
        fits = all(0 < len(words) <= settings.longest for words in (one, other))
        if fits and one != other and not seen & {one, other}:
            pairs.append((one, other))
            seen |= {one, other}
    random.shuffle(pairs)
    return pairs[: settings.sentences]


def _dealt(
    sentences: Sequence[Words], taken: set[Words], with_damage: bool, random: Random
) -> tuple[list[int], list[int]]:
    """The trees for the parser, and half as many for making bad sentences. Repeats go together."""
    trees: dict[Words, list[int]] = {}
    for tree, words in enumerate(sentences):
        if words and words not in taken:
            trees.setdefault(words, []).append(tree)
    groups = random.sample(list(trees.values()), min(len(trees), _MOST_TREES))
    third = len(groups) // 3 if with_damage else 0
    return [t for g in groups[third:] for t in g], [t for g in groups[:third] for t in g]


def _continuous(table: RuleTable, trees: list[int]) -> list[int]:
    """The parser cannot cross branches, so it learns from the trees that do not."""
    treebank = table.treebank
    crosses = np.logical_or.reduceat(treebank.columns.shift != 0, treebank.tree_start[:-1])
    return [tree for tree in trees if not crosses[tree]]


def _part(table: RuleTable, trees: list[int]) -> RuleTable:
    if not trees:
        raise TreereviewError(
            "the treebank is too small: apart from the sentences to be classified, and any with "
            "crossing branches, too few trees are left to learn from"
        )
    kept = np.zeros(len(table.treebank), bool)
    kept[trees] = True
    return overt(some_trees(table, kept))


def _made(
    good: list[Words], source: RuleTable, damage: Damage, random: Random, real: set[Words]
) -> list[Words | None]:
    if damage is Damage.TRIGRAMS:
        return TrigramModel(words_of(source)).as_long_as(good, random, real)
    editor = Editor(tagged_of(source))
    return [editor.spoilt(words, random, real) for words in good]
