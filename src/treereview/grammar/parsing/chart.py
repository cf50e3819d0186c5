"""The best score of every category, and of every prefix of a rule, over every span of an input.

A score is the logarithm of a probability. An array holds all the spans of one width, with a row
for each start, so that a step of the algorithm is taken for all of them at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from treereview.grammar.grammar import Grammar
from treereview.grammar.parsing.trie import NO_PREFIX, Trie
from treereview.treebank.arrays import Flags, Floats, Ints

NEVER = -np.inf
LEAF = -1
"""In place of a rule, for a category of the input."""


@dataclass(frozen=True, eq=False)
class ByMother:
    """Rules that each make their mother of one column: a daughter, or a whole prefix."""

    rule: Ints
    mother: Ints
    """In ascending order."""
    column: Ints
    weight: Floats
    first: Ints
    """The first row of each mother."""

    @classmethod
    def of(cls, grammar: Grammar, weight: Floats, rule: Ints, column: Ints) -> ByMother:
        order = np.argsort(grammar.mother[rule], kind="stable")
        rule, mother = rule[order], grammar.mother[rule[order]]
        first = np.flatnonzero(np.diff(mother, prepend=-1))
        return cls(rule, mother, column[order], weight[rule].astype(np.float32), first)

    def applied(self, scores: Floats, categories: int) -> Floats:
        """For each span and mother, the best score that one of the rules gives her."""
        best = np.full((len(scores), categories), NEVER, np.float32)
        if len(self.rule):
            each = scores.take(self.column, axis=1)
            each += self.weight
            best[:, self.mother[self.first]] = np.maximum.reduceat(each, self.first, axis=1)
        return best

    def best(self, scores: Floats, mother: int) -> tuple[int, int]:
        """The rule that gives a mother her best score over one span, and its column."""
        rows = slice(*self.mother.searchsorted([mother, mother + 1]))
        row = rows.start + np.argmax(scores[self.column[rows]] + self.weight[rows])
        return int(self.rule[row]), int(self.column[row])

    def chains(self, scores: Floats) -> list[Floats]:
        """For unary rules: the scores with none, with at most one, and so on while any gains.

        No cycle gains, since no rule has a probability above 1.
        """
        rounds = [scores]
        while ((higher := self.applied(scores, scores.shape[1])) > scores).any():
            rounds.append(scores := np.maximum(scores, higher))
        return rounds


class Chart:
    """Making one fills it. Its dictionaries go by width."""

    def __init__(
        self, single: list[Floats], trie: Trie, is_wide: Flags, whole: ByMother, unary: ByMother
    ) -> None:
        """`single` is `unary.chains` of the input; `whole` makes mothers of the trie's prefixes."""
        self._trie, self._whole, self._unary = trie, whole, unary
        self._size, categories = single[0].shape
        self._rounds = {1: single}
        self._prefixes: dict[int, Floats] = {}
        # Most prefixes end in a tag, which has the last place. The others are `_open`: their last
        # daughter may start anywhere. `_before` scores all but that daughter; `_after` scores her.
        firsts = trie.up_to(1)
        self._open = firsts + np.flatnonzero(is_wide[trie.last[firsts:]])
        self._before: dict[int, Floats] = {}
        self._after: dict[int, Floats] = {}
        open_parent, open_last = trie.parent[self._open], trie.last[self._open]

        for width in range(1, self._size + 1):
            prefixes = np.full((self._size - width + 1, len(trie)), NEVER, np.float32)
            if width > 1:
                self._add_a_place(prefixes, width)
                self._add_a_phrase(prefixes, width)
                self._rounds[width] = unary.chains(whole.applied(prefixes, categories))
            scores = self._scores(width)
            prefixes[:, :firsts] = scores[:, trie.last[:firsts]]
            self._prefixes[width] = prefixes
            self._before[width] = prefixes[:-2].take(open_parent[: self._opens(width + 1)], axis=1)
            if width > 1:
                self._after[width] = scores.take(open_last, axis=1)

    def _scores(self, width: int) -> Floats:
        return self._rounds[width][-1]

    def _opens(self, length: int) -> int:
        """How many open prefixes have at most this many daughters."""
        return int(self._open.searchsorted(self._trie.up_to(length)))

    def _add_a_place(self, prefixes: Floats, width: int) -> None:
        """Score the prefixes whose last daughter covers only the last place."""
        trie = self._trie
        some = slice(trie.up_to(1), trie.up_to(width))
        before = self._prefixes[width - 1][:-1].take(trie.parent[some], axis=1)
        after = self._scores(1)[width - 1 :].take(trie.last[some], axis=1)
        np.add(before, after, out=prefixes[:, some])

    def _add_a_phrase(self, prefixes: Floats, width: int) -> None:
        """Score the prefixes whose last daughter is wider, at each place where she may start."""
        spans, some = len(prefixes), self._open[: self._opens(width - 1)]
        best = prefixes.take(some, axis=1)
        for split in range(1, width - 1):
            before = self._before[split][:spans]
            part = best[:, : before.shape[1]]
            after = self._after[width - split][split:, : before.shape[1]]
            np.maximum(part, before + after, out=part)
        prefixes[:, some] = best

    @property
    def top(self) -> Floats:
        """For each category, its best score over the whole input."""
        scores: Floats = self._scores(self._size)[0]
        return scores

    def tree(self, root: int) -> Iterator[tuple[int, int, int, int, int]]:
        """The best tree, mother first: each node's category, depth, start, end and rule."""
        waiting = [(root, 0, 0, self._size)]
        while waiting:
            category, depth, start, end = waiting.pop()
            rounds = [scores[start] for scores in self._rounds[end - start]]
            for step in range(len(rounds) - 1, 0, -1):
                if rounds[step][category] > rounds[step - 1][category]:
                    rule, daughter = self._unary.best(rounds[step - 1], category)
                    yield category, depth, start, end, rule
                    category, depth = daughter, depth + 1
            if end - start == 1:
                yield category, depth, start, end, LEAF
                continue
            rule, prefix = self._whole.best(self._prefixes[end - start][start], category)
            yield category, depth, start, end, rule
            while prefix != NO_PREFIX:
                split = self._split(prefix, start, end)
                waiting.append((int(self._trie.last[prefix]), depth + 1, split, end))
                prefix, end = int(self._trie.parent[prefix]), split

    def _split(self, prefix: int, start: int, end: int) -> int:
        """Where the last daughter of a prefix starts, in its best match of a span."""
        parent, last = self._trie.parent[prefix], self._trie.last[prefix]
        if parent == NO_PREFIX:
            return start
        return max(
            range(start + 1, end),
            key=lambda split: (
                self._prefixes[split - start][start, parent]
                + self._scores(end - split)[split, last]
            ),
        )
