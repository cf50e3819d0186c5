"""Leaves that hold more than the word: `cats-cat`, `cats cat`, `cats#cat` and `{word=cats}`."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from treereview.treebank.arrays import Flags
from treereview.treebank.columns import NO_WORD, Columns

_SAMPLE = 2000
_LEAST_SHARE = {" ": 0.6, "-": 0.6, "#": 0.2}
"""Each mark, with the share of the leaves that must have it. Few real words hold a #."""
_LAYER = re.compile(r"\{(\w+)=(.*?)\}(?=\s*\{|$)")
_WORD_LAYERS = ("word", "form", "text", "token", "turkish", "persian", "english")
"""The likeliest first. A treebank that was translated from English has that as a gloss."""
_PUNCTUATION = re.compile(r"[\W_]+")
_DOUBLED = re.compile(r"([^\w-]+)-\1")


@dataclass(frozen=True)
class WordCut:
    """How the word is got out of a leaf."""

    mark: str = ""
    """What stands between word and lemma."""
    layer: str = ""
    """The key of the word, in leaves that are made of {key=value}."""
    doubles_punctuation: bool = False
    """Whether punctuation has itself as a lemma, although the words have no such lemmas."""

    @classmethod
    def detect(cls, columns: Columns) -> WordCut:
        sample = _sample(columns)
        if layer := _word_layer(sample):
            return cls(layer=layer)
        mark = _mark(sample)
        marks = [leaf for leaf in sample if _PUNCTUATION.fullmatch(leaf)]
        doubled = sum(bool(_DOUBLED.fullmatch(leaf)) for leaf in marks)
        return cls(mark, doubles_punctuation=mark != "-" and 3 * doubled > len(marks))

    @classmethod
    def of_first_release(cls, columns: Columns) -> WordCut:
        mark = _mark(_sample(columns))
        return cls(mark if mark != "#" else "")

    def word(self, leaf: str) -> str:
        """
        >>> WordCut("#").word("cats#cat_n"), WordCut(layer="form").word("{pos=N}{form=cats}")
        ('cats', 'cats')
        """
        if self.layer and leaf.startswith("{"):
            layers: dict[str, str] = dict(_LAYER.findall(leaf))
            return next((layers[key] for key in (self.layer, *_WORD_LAYERS) if key in layers), leaf)
        if self.doubles_punctuation and (doubled := _DOUBLED.fullmatch(leaf)):
            return doubled[1]
        if self.mark == "-":
            return before_hyphen(leaf)
        return (leaf.partition(self.mark)[0] or leaf) if self.mark else leaf

    def applied(self, columns: Columns) -> Columns:
        if self == WordCut():
            return columns
        cut = before_hyphen if self == WordCut("-") else self.word
        words, is_edgeless = list(map(cut, columns.words)), _is_edgeless(columns)
        if is_edgeless.all():
            return columns.with_words(words)
        stays = ~is_edgeless[columns.label] & (columns.word != NO_WORD)
        word = np.where(stays, columns.word + len(words), columns.word)
        return replace(columns, word=word).with_words(words + columns.words)


def without_lemmas(columns: Columns) -> Columns:
    return WordCut.detect(columns).applied(columns)


def _sample(columns: Columns) -> list[str]:
    step = max(1, len(columns.word) // _SAMPLE)
    leaves = columns.word[::step][_is_edgeless(columns)[columns.label[::step]]]
    sample = [columns.words[word] for word in leaves[leaves != NO_WORD].tolist()]
    return [word for word in sample if word not in ("", "0") and word[0] != "*"]


def _mark(sample: list[str]) -> str:
    return next((mark for mark in _LEAST_SHARE if _fits(mark, sample)), "")


def _word_layer(sample: list[str]) -> str:
    layered = [pairs for leaf in sample if leaf[0] == "{" and (pairs := _LAYER.findall(leaf))]
    if 2 * len(layered) <= len(sample):
        return ""
    keys: Counter[str] = Counter(key for pairs in layered for key, _ in pairs)
    usual = (key for key in _WORD_LAYERS if 2 * keys[key] > len(layered))
    return next(usual, keys.most_common(1)[0][0])


def _is_edgeless(columns: Columns) -> Flags:
    """For each label. Formats that keep edges apart keep lemmas apart too."""
    return np.array(["\t" not in label for label in columns.labels], bool)


def _fits(mark: str, sample: list[str]) -> bool:
    """Whether most leaves fall into two halves, which often begin alike."""
    cut = WordCut(mark).word
    halves = [(word, leaf[len(word) + 1 :]) for leaf in sample if (word := cut(leaf)) != leaf]
    alike = sum(word[:1].lower() == lemma[:1].lower() for word, lemma in halves)
    return len(halves) > _LEAST_SHARE[mark] * len(sample) and alike > 0.4 * len(halves)


def before_hyphen(leaf: str) -> str:
    """The word of a Penn-historical leaf. Word and lemma may hold hyphens of their own.

    >>> [before_hyphen(leaf) for leaf in ("cats-cat", "X-rays-x-ray", "---", "*T*-1", "is-be-be")]
    ['cats', 'X-rays', '-', '*T*-1', 'is']
    """
    word, _, lemma = leaf.partition("-")
    if word and "-" not in lemma:
        return word if lemma and word[0] != "*" else leaf
    half = len(leaf) // 2
    if leaf == f"{leaf[:half]}-{leaf[:half]}" and not word:
        return leaf[:half] or leaf
    if not word or word[0] == "*":
        return leaf
    pieces = leaf.split("-")
    if len(set(pieces[1:])) == 1:
        return word
    return "-".join(pieces[: (len(pieces) + 1) // 2])
