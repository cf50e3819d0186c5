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
from treereview.grammar.search.forest import EXACT, Forest
from treereview.treebank.arrays import Flags

_OPERATOR = re.compile(r"[$%,.<>]")


@dataclass(frozen=True)
class Bounds:
    surely: Flags
    maybe: Flags

    def __and__(self, other: Bounds) -> Bounds:
        return Bounds(self.surely & other.surely, self.maybe & other.maybe)

    def __or__(self, other: Bounds) -> Bounds:
        return Bounds(self.surely | other.surely, self.maybe | other.maybe)

    def __invert__(self) -> Bounds:
        return Bounds(~self.maybe, ~self.surely)


Condition = Callable[[Forest], Bounds]
NameTest = Callable[[str], Callable[[Forest], Flags]]
"""From a name or a regular expression of the pattern, to the nodes that have it."""


def _unknown(forest: Forest) -> Bounds:
    return Bounds(np.zeros(len(forest), bool), np.ones(len(forest), bool))


def _all_of(parts: Sequence[Condition]) -> Condition:
    return lambda forest: reduce(Bounds.__and__, (part(forest) for part in parts))


def _any_of(parts: Sequence[Condition]) -> Condition:
    return lambda forest: reduce(Bounds.__or__, (part(forest) for part in parts))


def _related(operator: str, other: Condition) -> Condition:
    def condition(forest: Forest) -> Bounds:
        bounds = other(forest)
        surely = bounds.surely if operator in EXACT else np.zeros(len(forest), bool)
        return Bounds(forest.related(operator, surely), forest.related(operator, bounds.maybe))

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

    def bounds(self, forest: Forest) -> Bounds:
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
            return lambda forest: self._macros[token[1:]](forest)
        test = self._name_test(token)
        return lambda forest: Bounds(named := test(forest), named)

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
