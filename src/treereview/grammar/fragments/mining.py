"""The K most frequent fragments of at most R rules.

This is algorithm 1 of Ferraro, Post and Van Durme 2012, "Judging grammaticality with
count-induced tree substitution grammars". A fragment is no more frequent than its parts, so those
of r rules are sought only among the extensions of the top K so far. Of equally frequent fragments
the smaller is taken, and then the one with the lower key. A part thus always ranks above the whole,
and the result is just that of counting every fragment.

>>> phrase = [(0, "PP", None), (1, "IN", "of")]
>>> forest = Forest.of_trees([[*phrase, (1, "NN", "tea")], [*phrase, (1, "NN", "ink")]])
>>> [(str(fragment), count) for fragment, count in mine(forest, rules=2, top=3).listed(forest)]
[('(IN of)', 2), ('(PP IN NN)', 2), ('(PP (IN of) NN)', 2)]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from treereview.grammar.fragments.forest import Forest, Grove
from treereview.grammar.fragments.fragment import Fragment
from treereview.grammar.fragments.matching import Occurrences, matches
from treereview.progress import Progress
from treereview.treebank.arrays import Flags, Ints, Keys, locate
from treereview.treebank.cache import fields

_SHARES = 64
"""Candidates are tallied in this many shares by key, so that no one step is long."""
_MOST_UNTALLIED = 1 << 21


@dataclass(frozen=True, eq=False)
class Counted:
    """Fragments of a forest, in order of size and then of key. Each is a shorter one and a step."""

    key: Keys
    size: Ints
    count: Ints
    shorter: Keys
    """The key of the fragment without its last rule."""
    depth: Ints
    place: Ints
    node: Ints
    """One that has the last rule."""

    def __len__(self) -> int:
        return len(self.key)

    def only(self, rows: Flags | Ints | slice) -> Counted:
        return Counted(**{name: column[rows] for name, column in fields(self).items()})

    @classmethod
    def together(cls, parts: Iterable[Counted]) -> Counted:
        empty = cls(*(np.zeros(0, kind) for kind in ("u8", "i4", "i8", "u8", "i4", "i4", "i4")))
        columns = [fields(part) for part in (empty, *parts)]
        return cls(**{name: np.concatenate([c[name] for c in columns]) for name in columns[0]})

    def tallied(self) -> Counted:
        """One row for each key."""
        _, first, number = np.unique(self.key, return_index=True, return_inverse=True)
        count = np.bincount(number, self.count, len(first)).astype(np.int64)
        return Counted(**{**fields(self.only(first)), "count": count})

    def top(self, most: int) -> Counted:
        if len(self) <= most:
            return self
        return self.only(np.sort(np.argsort(-self.count, kind="stable")[:most]))

    @cached_property
    def first_of_size(self) -> list[int]:
        """The first row of each size from 1, and at last the number of rows."""
        sizes = np.arange(1, self.size.max(initial=0) + 2)
        return [int(row) for row in np.searchsorted(self.size, sizes)]

    @cached_property
    def known(self) -> list[Keys]:
        """For `matches`."""
        return np.split(self.key, self.first_of_size[1:-1])

    @cached_property
    def shorter_row(self) -> Ints:
        order = np.argsort(self.key)
        return np.where(self.size > 1, order[locate(self.key[order], self.shorter)], -1)

    def fragment(self, row: int, forest: Forest) -> Fragment:
        steps = []
        while row >= 0:
            steps.append(
                forest.step(int(self.node[row]), int(self.depth[row]), int(self.place[row]))
            )
            row = int(self.shorter_row[row])
        return Fragment(tuple(reversed(steps)))

    def listed(self, forest: Forest) -> list[tuple[Fragment, int]]:
        """With their counts: the most frequent first, then the smallest, then by their text."""
        step = cache(forest.step)
        fragments: list[Fragment] = []
        columns = self.shorter_row, self.node, self.depth, self.place
        for shorter, *last in zip(*(column.tolist() for column in columns), strict=True):
            before = fragments[shorter].steps if shorter >= 0 else ()
            fragments.append(Fragment((*before, step(*last))))
        pairs = zip(fragments, self.count.tolist(), strict=True)
        return sorted(pairs, key=lambda pair: (-pair[1], pair[0].size, str(pair[0])))


def mine(
    forest: Forest,
    rules: int,
    top: int,
    progress: Progress = lambda share: None,
    *,
    trees: Ints | None = None,
    least: int = 1,
) -> Counted:
    """Among some trees, by default all, and of the fragments that occur at `least` so often."""
    best, total = Counted.together([]), len(forest if trees is None else trees)
    for size in range(1, rules + 1):
        # Once the list is full, a newcomer must beat the last on it.
        needed = int(best.count.min()) + 1 if 0 < len(best) == top else least
        promising = best.only(best.count >= needed)
        if promising.size.max(initial=0) < size - 1:
            break
        tally, done = _Tally(), 0
        for grove in forest.groves(trees):
            progress((size - 1 + done / total) / rules)
            tally.add(_candidates(grove, promising, size))
            done += int(np.count_nonzero(grove.depth == 0))
        for share in tally.shares():
            progress(size / rules)
            best = Counted.together([best, share.only(share.count >= needed)]).top(top)
    return best


def _candidates(grove: Grove, shorter: Counted, size: int) -> Counted:
    if size == 1:
        found = Occurrences.of_rules(grove)
        shorter_key, place = found.key, np.zeros_like(grove.place[found.last])
    else:
        *_, (before, _) = matches(grove, shorter.known)
        found = before.extended(grove)
        found = found.only(locate(shorter.known[0], grove.rule)[found.last] >= 0)
        shorter_key, place = before.key[found.before], grove.place[found.last]
    return Counted(
        key=found.key,
        size=np.full(len(found), size, np.int32),
        count=np.ones(len(found), np.int64),
        shorter=shorter_key,
        depth=grove.depth[found.last] - grove.depth[found.root],
        place=place,
        node=grove.node[found.last].astype(np.int32),
    ).tallied()


class _Tally:
    """Counts of candidates of one size, added up over the groves."""

    def __init__(self) -> None:
        self._shares: list[list[Counted]] = [[] for _ in range(_SHARES)]
        self._edges = np.arange(1, _SHARES, dtype=np.uint64) * np.uint64((1 << 64) // _SHARES)

    def add(self, part: Counted) -> None:
        edges = [0, *np.searchsorted(part.key, self._edges).tolist(), len(part)]
        for share, start, end in zip(self._shares, edges, edges[1:], strict=False):
            share.append(part.only(slice(start, end)))
            if sum(map(len, share[1:])) > _MOST_UNTALLIED // _SHARES:
                share[:] = [Counted.together(share).tallied()]

    def shares(self) -> Iterator[Counted]:
        """In order of key."""
        while self._shares:
            yield Counted.together(self._shares.pop(0)).tallied()
