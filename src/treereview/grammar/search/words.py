"""Find a sequence of words."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from treereview.grammar.search.found import Found
from treereview.grammar.table import RuleTable
from treereview.treebank.arrays import bounds, ranges
from treereview.treebank.columns import NO_WORD
from treereview.treebank.shape import parents, tree_numbers

_OTHER = -1


def find_words(table: RuleTable, text: str) -> Iterator[Found]:
    """Capitals do not matter, and empty elements do not break a sequence.

    A leaf with spaces in it, like "New York", counts as the several words that it holds.
    """
    columns, is_overt = table.treebank.columns, table.is_overt
    wanted = text.casefold().split()
    number = {word: place for place, word in enumerate(wanted)}
    # The parts of each entry of the vocabulary, each as its place among the wanted words.
    split = [word.casefold().split() for word in columns.words]
    size = np.fromiter(map(len, split), np.intp)
    part = np.array([number.get(word, _OTHER) for word in chain.from_iterable(split)], np.int32)
    first_part = bounds(size)

    for batch in table.treebank.batches():
        depth, word = columns.depth[batch], columns.word[batch]
        leaves = np.flatnonzero(word != NO_WORD)
        leaves = leaves[np.argsort(np.arange(len(leaves)) + columns.shift[batch][leaves])]
        leaves = leaves[is_overt[batch][leaves]]
        # The running text, and the leaf that each of its words is in.
        running = part[ranges(first_part[word[leaves]], size[word[leaves]])]
        leaf = np.repeat(leaves, size[word[leaves]])

        starts = np.arange(len(running) - len(wanted) + 1)
        for offset, next_word in enumerate(wanted):
            starts = starts[running[starts + offset] == number[next_word]]
        first, last = leaf[starts], leaf[starts + len(wanted) - 1]
        tree = tree_numbers(depth)
        whole = tree[first] == tree[last]
        share = batch.stop / len(columns.depth)
        yield Found.under_phrases(table, batch, parents(depth), first[whole], last[whole], share)
