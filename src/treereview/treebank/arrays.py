"""The array types, and the few steps on runs and keys that all column code shares."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treereview.treebank import limits

Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Keys = NDArray[np.uint64]
"""64-bit hashes that stand for strings or sequences. Among ten million of them, the chance
that any two collide is three in a million."""

_ODD = np.uint64(0x9E3779B97F4A7C15)
_FIRST_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)
_OTHER_ODD = np.uint64(0xD6E8FEB86659FD93)


def scramble(keys: Keys) -> Keys:
    """Map keys one to one, so that keys which are alike come out unlike."""
    mixed = keys * _ODD
    mixed ^= mixed >> np.uint64(32)
    mixed *= _OTHER_ODD
    mixed ^= mixed >> np.uint64(29)
    return mixed


def joined(*columns: Keys | Ints) -> Keys:
    """One key for each row of the columns."""
    keys = scramble(columns[0].astype(np.uint64) + _ODD)
    for column in columns[1:]:
        keys = scramble(keys + column.astype(np.uint64, copy=False))
    return keys


def text_keys(texts: Iterable[str]) -> Keys:
    """A key for each text, the same in every treebank and every run."""
    digests = (blake2b(t.encode("utf-8", "surrogatepass"), digest_size=8).digest() for t in texts)
    return np.frombuffer(b"".join(digests), "<u8")


def bounds(lengths: Ints) -> Ints:
    """Where each run starts, and at last where the last one ends.

    >>> bounds(np.array([2, 3])).tolist()
    [0, 2, 5]
    """
    edges = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=edges[1:])
    return edges


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """All the indices of several runs, end to end.

    >>> ranges(np.array([10, 20]), np.array([2, 3])).tolist()
    [10, 11, 20, 21, 22]
    """
    edges = bounds(lengths)
    indices: Ints = np.repeat(starts - edges[:-1], lengths) + np.arange(edges[-1])
    return indices


def group(keys: Keys) -> tuple[Ints, Ints]:
    """Number the distinct scrambled keys, in linear time.

    Returns each row's number, and for each number one row that has it.
    """
    bits = min(max(len(keys).bit_length(), 4), 20)
    table = np.empty(1 << bits, np.intp)
    # For each row, the row that speaks for its key. Rows that lose their slot try again.
    speaker = np.empty(len(keys), np.intp)
    waiting, waiting_keys, hashes = np.arange(len(keys)), keys, keys
    while len(waiting):
        slot = (hashes >> np.uint64(64 - bits)).view(np.int64)
        table[slot] = waiting
        speaker[waiting] = winner = table[slot]
        lost = np.flatnonzero(keys[winner] != waiting_keys)
        waiting, waiting_keys, hashes = waiting[lost], waiting_keys[lost], hashes[lost] * _ODD
    examples = np.flatnonzero(speaker == np.arange(len(keys)))
    number = np.empty(len(keys), np.int32)
    number[examples] = np.arange(len(examples))
    return number[speaker], examples


def group_extents(byte: Ints, start: Ints, length: Ints) -> tuple[Ints, Ints]:
    """The same for stretches of a text, which must go on for eight bytes after the last."""
    eight = np.ndarray(len(byte) - 7, "<u8", byte, strides=(1,))
    keys = scramble(eight[start] & _FIRST_BYTES[np.minimum(length, 8)])
    longer, done = np.flatnonzero(length > 8), 8
    while len(longer) and done < limits.TOKEN_BYTES:
        left = length[longer] - done
        more = eight[start[longer] + done] & _FIRST_BYTES[np.minimum(left, 8)]
        keys[longer] = scramble(keys[longer] + more)
        longer, done = longer[left > 8], done + 8
    return group(keys)


def in_order_met(numbers: Ints) -> tuple[Ints, Ints]:
    """Number again from 0, in the order of the rows. Also gives the first row with each number.

    >>> [column.tolist() for column in in_order_met(np.array([7, 2, 7, 4]))]
    [[0, 1, 0, 2], [0, 1, 3]]
    """
    first = np.full(numbers.max(initial=0) + 1, len(numbers))
    np.minimum.at(first, numbers, np.arange(len(numbers)))
    examples = np.sort(first[first < len(numbers)])
    renumbered = np.empty(len(first), np.int32)
    renumbered[numbers[examples]] = np.arange(len(examples))
    return renumbered[numbers], examples


def locate(known: Keys, wanted: Keys) -> Ints:
    """The index of each wanted key among the sorted known ones, or -1."""
    if not len(known):
        return np.full(len(wanted), -1)
    order = np.argsort(wanted)
    place = np.empty(len(wanted), np.intp)
    place[order] = np.minimum(np.searchsorted(known, wanted[order]), len(known) - 1)
    return np.where(known[place] == wanted, place, -1)


def totals(keys: Keys, weights: Ints | Floats, wanted: Keys | None = None) -> Floats:
    """For each wanted key (by default each of `keys`), the weight of all rows that have it."""
    number, _ = group(keys if wanted is None else np.concatenate([keys, wanted]))
    sums = np.bincount(number[: len(keys)], weights, len(number))
    return sums[number if wanted is None else number[len(keys) :]].astype(np.float64)
