"""Sets of words as the bits of a number: bit n stands for the nth word of the sentence."""

from collections.abc import Iterator

from treereview.treebank.sentence import Sentence


def coverage(sentence: Sentence) -> list[int]:
    """The words under each node, by the node's index."""
    covered = [0] * len(sentence.nodes)
    for node in reversed(sentence.nodes):
        if node.word is not None:
            covered[node.index] = 1 << node.start
        if node.parent:
            covered[node.parent.index] |= covered[node.index]
    return covered


def stretch(start: int, end: int) -> int:
    """All the words from `start` up to `end`."""
    return (1 << end) - (1 << start)


def has_gap(words: int) -> bool:
    """Whether other words stand between these."""
    return bool(words & (words + (words & -words)))


def runs(words: int) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each unbroken run of words.

    >>> list(runs(stretch(0, 2) | stretch(5, 6)))
    [(0, 2), (5, 6)]
    """
    while words:
        first = words & -words
        carried = words + first
        yield first.bit_length() - 1, (carried & -carried).bit_length() - 1
        words &= carried
