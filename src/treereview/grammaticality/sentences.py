"""The sentences of a treebank as words and tags, without their empty elements."""

from collections.abc import Iterator

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.grammaticality.tagger import Tagged
from treereview.treebank.arrays import Ints

Words = tuple[str, ...]


def _leaves(table: RuleTable, trees: Ints) -> Iterator[Ints]:
    """For each tree, its overt leaves in the order of the sentence."""
    columns, start = table.treebank.columns, table.treebank.tree_start
    for first, end in zip(start[trees].tolist(), start[trees + 1].tolist(), strict=True):
        leaves = first + np.flatnonzero(columns.word[first:end] >= 0)
        leaves = leaves[np.argsort(np.arange(len(leaves)) + columns.shift[leaves])]
        yield leaves[table.is_overt[leaves]]


def words_of(table: RuleTable, trees: Ints | None = None) -> list[Words]:
    """Of some trees, by default all."""
    columns = table.treebank.columns
    trees = np.arange(len(table.treebank)) if trees is None else trees
    return [
        tuple(filter(None, map(columns.words.__getitem__, columns.word[leaves].tolist())))
        for leaves in _leaves(table, trees)
    ]


def tagged_of(table: RuleTable) -> Iterator[Tagged]:
    columns, notation = table.treebank.columns, table.treebank.notation
    tags = [notation.category(label, table.labels) for label in columns.labels]
    for leaves in _leaves(table, np.arange(len(table.treebank))):
        pairs = zip(columns.word[leaves].tolist(), columns.label[leaves].tolist(), strict=True)
        yield [(columns.words[word], tags[label]) for word, label in pairs]
