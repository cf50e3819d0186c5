"""Leaves that hold a lemma as well as a word: `(N cats-cat)` and `(N cats cat)`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from treereview.treebank.arrays import Flags
from treereview.treebank.columns import NO_WORD, Columns

_SAMPLE = 2000


def without_lemmas(columns: Columns) -> Columns:
    return cut_lemmas(columns, lemma_mark(columns))


def lemma_mark(columns: Columns) -> str:
    """What stands between word and lemma, if nearly every bracket leaf has one; otherwise ""."""
    step = max(1, len(columns.word) // _SAMPLE)
    leaves = columns.word[::step][_is_edgeless(columns)[columns.label[::step]]]
    sample = [columns.words[word] for word in leaves[leaves != NO_WORD].tolist()]
    sample = [word for word in sample if word not in ("", "0") and word[0] != "*"]
    return next((mark for mark, cut in _CUTS.items() if _fits(cut, sample)), "")


def cut_lemmas(columns: Columns, mark: str) -> Columns:
    if not mark:
        return columns
    words, is_edgeless = list(map(_CUTS[mark], columns.words)), _is_edgeless(columns)
    if is_edgeless.all():
        return columns.with_words(words)
    stays = ~is_edgeless[columns.label] & (columns.word != NO_WORD)
    word = np.where(stays, columns.word + len(words), columns.word)
    return replace(columns, word=word).with_words(words + columns.words)


def without_lemma(leaf: str, mark: str) -> str:
    return _CUTS[mark](leaf) if mark else leaf


def _is_edgeless(columns: Columns) -> Flags:
    """For each label. Formats that keep edges apart keep lemmas apart too."""
    return np.array(["\t" not in label for label in columns.labels], bool)


def _fits(cut: Callable[[str], str], sample: list[str]) -> bool:
    """Whether most leaves fall into two halves, which often begin alike."""
    halves = [(word, leaf[len(word) + 1 :]) for leaf in sample if (word := cut(leaf)) != leaf]
    alike = sum(word[:1].lower() == lemma[:1].lower() for word, lemma in halves)
    return len(halves) > 0.6 * len(sample) and alike > 0.4 * len(halves)


def before_space(leaf: str) -> str:
    return leaf.partition(" ")[0]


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


_CUTS = {" ": before_space, "-": before_hyphen}
