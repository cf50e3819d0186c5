"""The words of a treebank's trees and phrases, as keys that compare across its versions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from treereview.schemes.scheme import Empties
from treereview.treebank.arrays import Flags, Ints, Keys, bounds, joined, locate, text_keys
from treereview.treebank.columns import NO_WORD, last_nodes, tree_numbers
from treereview.treebank.treebank import Treebank

NO_PARTNER = -1
PUNCTUATION = "punct"
"""The relation of the words whose attachment is not compared."""


def spelling(leaf: str) -> str:
    """A word in brackets without what changes between versions: lemma, clitic mark and capitals.

    >>> spelling("Maður$-maður"), spelling("-LRB-")
    ('maður', '-lrb-')
    """
    word = leaf.partition(" ")[0]
    return (word.partition("-")[0] or word).replace("$", "").lower()


@dataclass(frozen=True, eq=False)
class Yields:
    is_word: Flags
    """For each node, whether it is a leaf that counts. An empty element does not."""
    sentence: Keys
    """For each tree, its words in the order of the sentence."""
    covered: Keys
    """For each node, the sum of a key for the place of each word under it, or 0 if it has none.
    So a run of sisters has the sum of theirs. A dependency tree's punctuation adds nothing."""
    span: Keys
    """For each node, its tree's words and which of them it covers, with or without gaps.
    A node over no word is known by how many come before it."""

    @classmethod
    def of(cls, treebank: Treebank, empties: Empties) -> Yields:
        columns, notation = treebank.columns, treebank.notation
        if notation.is_dependency:
            is_word, word_key = columns.word != NO_WORD, text_keys(columns.words)
            adds = np.array([notation.daughter(label) != PUNCTUATION for label in columns.labels])
        else:
            is_word = _is_word(treebank) & ~empties.among(treebank)
            word_key = text_keys(map(spelling, columns.words))
            adds = np.ones(len(columns.labels), bool)
        parts = []
        for nodes in treebank.batches():
            depth, word, counts = columns.depth[nodes], columns.word[nodes], is_word[nodes]
            tree, end = tree_numbers(depth), last_nodes(depth) + 1
            roots = np.flatnonzero(depth == 0)
            before = bounds(counts.astype(np.int32))
            earlier_trees = before[roots][tree]
            # For each word, its place among the words of its sentence.
            leaf_place = np.cumsum(word != NO_WORD) + columns.shift[nodes]
            place = np.argsort(np.argsort(leaf_place[counts])) - earlier_trees[counts]

            words = running_sum(joined(word_key[word[counts]], place))
            sentence = words[before[end[roots]]] - words[before[roots]]
            places = running_sum(joined(place) * adds[columns.label[nodes][counts]])
            covered = places[before[end]] - places[before[:-1]]
            position = np.where(before[end] == before[:-1], before[:-1] - earlier_trees, 0)
            parts.append((sentence, covered, joined(sentence[tree], covered, position)))
        return cls(is_word, *map(np.concatenate, zip(*parts, strict=True)))

    def partners(self, other: Yields) -> Ints:
        """For each tree, the first of the other's with the same words, or NO_PARTNER."""
        sentences, first = np.unique(other.sentence, return_index=True)
        return np.append(first, NO_PARTNER)[locate(sentences, self.sentence)]


def _is_word(treebank: Treebank) -> Flags:
    """Whatever the scheme, `-NONE-`, `0` and `*...` are no words: annotators add and drop them."""
    columns = treebank.columns
    spoken = [word not in ("", "0") and not word.startswith("*") for word in columns.words]
    is_none = np.array([label == "-NONE-" for label in columns.labels], bool)
    is_word: Flags = np.array([*spoken, False])[columns.word] & ~is_none[columns.label]
    return is_word


def running_sum(keys: Keys) -> Keys:
    return np.append(np.uint64(0), np.cumsum(keys, dtype=np.uint64))
