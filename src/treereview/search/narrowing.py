"""Settle most nodes with the columns, so that NLTK need only look at the doubtful ones.

Each part of a pattern gives two bounds: the nodes that surely match it, and those that may.
Negation swaps them. A part that is not understood here is sure of none and allows all, so
narrowing never loses a hit.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from treereview.errors import TreereviewError
from treereview.treebank.arrays import Flags, Ints
from treereview.treebank.columns import NO_WORD, below, families, last_nodes, parents, tree_numbers
from treereview.treebank.sentence import HEAD
from treereview.treebank.treebank import Treebank

EXACT = frozenset(["<", ">", "<<", ">>", "$", "%", ".", ",", "$.", "%.", "$,", "%,"])
"""The operators for which `Forest.related` gives no node too many."""
NEGATED = "\ufdd0"
"""A macro whose name starts so stands for every node that its definition does not match."""


class TreeBatch:
    """Its nodes are not quite the treebank's.

    A word is a node under its tag, an outer bracket around a single tree is left out, and in a
    dependency tree the head word hangs straight under her phrase.
    """

    def __init__(self, treebank: Treebank, batch: slice) -> None:
        columns = treebank.columns
        depth, label, word = columns.depth[batch], columns.label[batch], columns.word[batch]
        mothers, sizes, _ = families(depth)
        is_blank = np.array([not text.strip() for text in columns.labels])[label]
        is_wrapper = np.zeros(len(depth), bool)
        is_wrapper[mothers[sizes == 1]] = True
        is_wrapper &= is_blank & (depth == 0)
        is_head = np.zeros(len(depth), bool)
        if treebank.notation.is_dependency:
            is_head = np.array([text.endswith(f"\t{HEAD}") for text in columns.labels])[label]
        lost = columns.words.index("") if "" in columns.words else NO_WORD
        has_word = (word != NO_WORD) & (word != lost)

        # Each of the treebank's nodes may give one node for its label, and one for its word.
        kept = np.flatnonzero(np.column_stack([~(is_wrapper | is_head), has_word]))
        self.origin, is_word = kept >> 1, (kept & 1).astype(bool)
        """For each node, the one in the batch that it comes from."""
        self.name = np.where(is_word, word[self.origin] + len(columns.labels), label[self.origin])
        """An index into the treebank's labels, followed by its words."""
        depth = depth - is_wrapper[depth == 0][tree_numbers(depth)]
        self.depth = depth[self.origin] + (is_word & ~is_head[self.origin])
        self.tree = tree_numbers(self.depth)
        self.tree_start = np.append(np.flatnonzero(self.depth == 0), len(self))
        self._parent: Ints = parents(self.depth)
        self._last = last_nodes(self.depth)

    def __len__(self) -> int:
        return len(self.depth)

    def related(self, operator: str, others: Flags) -> Flags:
        """The nodes A for which `A operator B` may hold of some B among the others."""
        parent = self._parent
        has_mother: Flags = self.depth > 0
        if operator.startswith("<<"):
            so_far = np.cumsum(others)
            return np.asarray(so_far[self._last] > so_far)
        if operator.startswith(">>"):
            return has_mother & below(parent, others)[parent]
        if operator.startswith(">"):
            return has_mother & others[parent]
        if operator in (".", ","):
            return self._adjacent(others, precedes=operator == ".")
        if operator[0] in ".,":
            return np.isin(self.tree, self.tree[others])
        if operator[1:] in (".", ",") and operator[0] in "$%":
            return self._adjacent_sisters(others, precedes=operator[1] == ".")
        daughters = np.bincount(parent[others & has_mother], minlength=len(self))
        if operator.startswith("<"):
            return daughters > 0
        return has_mother & (daughters[parent] > others)

    def _adjacent(self, others: Flags, precedes: bool) -> Flags:
        is_terminal = self._last == np.arange(len(self))
        # The gaps between terminals are numbered, and no two trees share one.
        passed = np.cumsum(is_terminal) + self.tree
        start, end = passed - is_terminal, passed[self._last]
        ours, theirs = (end, start) if precedes else (start, end)
        return np.isin(ours, theirs[others], kind="table")

    def _adjacent_sisters(self, others: Flags, precedes: bool) -> Flags:
        following = np.minimum(self._last + 1, len(self) - 1)
        is_sister = (self.depth[following] == self.depth) & (following > self._last)
        left = np.flatnonzero(is_sister & (self.depth > 0))
        ours, theirs = (left, following[left]) if precedes else (following[left], left)
        related = np.zeros(len(self), bool)
        related[ours] = others[theirs]
        return related


_OPERATOR = re.compile(r"[$%,.<>]")


@dataclass(frozen=True)
class Certainty:
    surely: Flags
    maybe: Flags

    def __and__(self, other: Certainty) -> Certainty:
        return Certainty(self.surely & other.surely, self.maybe & other.maybe)

    def __or__(self, other: Certainty) -> Certainty:
        return Certainty(self.surely | other.surely, self.maybe | other.maybe)

    def __invert__(self) -> Certainty:
        return Certainty(~self.maybe, ~self.surely)


Condition = Callable[[TreeBatch], Certainty]
NameTest = Callable[[str], Callable[[TreeBatch], Flags]]
"""From a name or a regular expression of the pattern, to the nodes that have it."""


def _unknown(forest: TreeBatch) -> Certainty:
    return Certainty(np.zeros(len(forest), bool), np.ones(len(forest), bool))


def _all_of(parts: Sequence[Condition]) -> Condition:
    return lambda forest: reduce(Certainty.__and__, (part(forest) for part in parts))


def _any_of(parts: Sequence[Condition]) -> Condition:
    return lambda forest: reduce(Certainty.__or__, (part(forest) for part in parts))


def _related(operator: str, other: Condition) -> Condition:
    def condition(forest: TreeBatch) -> Certainty:
        bounds = other(forest)
        surely = bounds.surely if operator in EXACT else np.zeros(len(forest), bool)
        return Certainty(forest.related(operator, surely), forest.related(operator, bounds.maybe))

    return condition


class Narrowing:
    """Reads the tokens of a pattern that NLTK has accepted, by the same grammar."""

    def __init__(self, tokens: Sequence[str], name_test: NameTest) -> None:
        self._tokens, self._name_test = deque([*tokens, "", ""]), name_test
        self._macros: dict[str, Condition] = {}
        self._uses: dict[str, set[str]] = {}
        """The macros that each macro uses; "" is the pattern itself."""
        self._defining = ""
        self._bound: set[str] = set()
        self._mentioned: set[str] = set()
        patterns = []
        while self._tokens[0]:
            self._defining = self._next() if self._take("@") else ""
            if self._defining:
                self._uses[self._defining] = set()
                self._macros[self._defining] = self._segments()
            else:
                patterns.append(self._segments())
            self._take(";")
        self._condition = _any_of(patterns)
        # NLTK would notice these faults only on reaching a node that gets so far.
        self._check_macros([""])
        if unbound := self._mentioned - self._bound:
            name = min(unbound)
            raise TreereviewError(f"no node is named ={name}; name one as in NP={name}")

    def bounds(self, forest: TreeBatch) -> Certainty:
        return self._condition(forest)

    def _check_macros(self, path: list[str]) -> None:
        for name in sorted(self._uses.get(path[-1], ())):
            if name not in self._macros:
                raise TreereviewError(f"the macro @{name} is not defined")
            if name in path:
                raise TreereviewError(f"the macro @{name} is defined by itself")
            self._check_macros([*path, name])

    def _next(self) -> str:
        return self._tokens.popleft()

    def _take(self, token: str) -> bool:
        return self._tokens[0] == token and bool(self._next())

    def _starts_relation(self, place: int = 0) -> bool:
        token = self._tokens[place]
        return token in ("!", "[") or bool(_OPERATOR.match(token))

    def _segments(self) -> Condition:
        parts = [self._expression()]
        while self._take(":"):
            self._expression()  # It is about another node.
            parts.append(_unknown)
        return _all_of(parts)

    def _expression(self) -> Condition:
        node = self._node()
        return _all_of([node, self._relations()]) if self._starts_relation() else node

    def _node(self) -> Condition:
        if self._take("("):
            inner = self._expression()
            self._take(")")
            return inner
        self._take("'")
        names = [self._name()]
        if self._take("="):
            self._bound.add(self._next())
        while self._tokens[0] == "|" and not self._starts_relation(1):
            self._next()
            names.append(self._name())
        return _any_of(names)

    def _name(self) -> Condition:
        token = self._next()
        if token == "N(":
            while self._next() != ")":
                pass
            return _unknown
        if token.startswith("="):
            self._mentioned.add(token[1:])
            return _unknown
        if token.startswith("@"):
            self._uses.setdefault(self._defining, set()).add(token[1:])
            if token.startswith(NEGATED, 1):
                return lambda forest: ~self._macros[token[1:]](forest)
            return lambda forest: self._macros[token[1:]](forest)
        test = self._name_test(token)
        return lambda forest: Certainty(named := test(forest), named)

    def _relations(self) -> Condition:
        alternatives = [self._conjunction()]
        while self._take("|"):
            alternatives.append(self._conjunction())
        return _any_of(alternatives)

    def _conjunction(self) -> Condition:
        parts = [self._relation()]
        while self._take("&") or self._starts_relation():
            parts.append(self._relation())
        return _all_of(parts)

    def _relation(self) -> Condition:
        negated = self._take("!")
        if self._take("["):
            relation = self._relations()
            self._take("]")
        else:
            relation = _related(self._next(), self._node())
        return (lambda forest: ~relation(forest)) if negated else relation
