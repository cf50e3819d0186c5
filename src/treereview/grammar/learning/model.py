"""The model: what a linguist holds true of any rule (Osborne and Bridge 1994, section 2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from treereview.grammar.learning.categories import (
    Category,
    Structure,
    name_of,
    read_structure,
)

Value = TypeVar("Value")

TYPES = "semantic types"
DEFAULT_FLOOR, DEFAULT_THRESHOLD = 1e-9, 1e-6


@dataclass(frozen=True, eq=False)
class Pattern:
    """The categories that a structure subsumes, or after a ~ all the others."""

    structure: Structure
    negated: bool = False

    def matches(self, category: Category) -> bool:
        if category.is_tag:
            return False
        may = name_of(self.structure) in (None, category.name)
        return bool(may and self.structure.subsumes(category.structure)) != self.negated


@dataclass(frozen=True)
class Precedence:
    """Among sisters, no category of `second` stands before one of `first`."""

    name: str
    first: tuple[Pattern, ...]
    second: tuple[Pattern, ...]


@dataclass(frozen=True)
class Model:
    """In each list of patterns, the first that matches a category counts."""

    projections: Sequence[tuple[Pattern, tuple[Category, ...]]]
    labels: Sequence[tuple[Pattern, str]]
    head_features: tuple[str, ...] = ()
    precedence: tuple[Precedence, ...] = ()
    types: Sequence[tuple[Pattern, tuple[str, ...]]] = ()
    floor: float = DEFAULT_FLOOR
    threshold: float = DEFAULT_THRESHOLD

    def x_bar_only(self) -> "Model":
        return replace(self, head_features=(), precedence=(), types=())

    def label(self, category: Category) -> str | None:
        """What the treebank calls a category. One without a label stands for her daughters."""
        return category.structure if category.is_tag else _look_up(self.labels, category)

    def mothers(self, head: Category) -> list[Category]:
        """The head's projections, each with the head features that it does not set itself."""
        mothers = []
        for projection in _look_up(self.projections, head) or ():
            mother = read_structure(projection.text)
            for feature in self.head_features:
                if feature in head.structure:
                    mother.setdefault(feature, head.structure[feature])  # type: ignore[index]
            mothers.append(Category.of(mother))
        return mothers

    def violated(self, left: Category, right: Category) -> str | None:
        """The first constraint that forbids two categories to be sisters in this order."""
        for order in self.precedence:
            is_late = any(pattern.matches(right) for pattern in order.first)
            if is_late and any(pattern.matches(left) for pattern in order.second):
                return f"precedence: {order.name}"
        one, other = _look_up(self.types, left), _look_up(self.types, right)
        if one and other and not any(applies(a, b) or applies(b, a) for a in one for b in other):
            return TYPES
        return None


def applies(functor: str, argument: str) -> bool:
    """
    >>> applies("<<<e,t>,t>,t>", "<<e,t>,t>"), applies("<<<e,t>,t>,t>", "<<<e,t>,t>,t>")
    (True, False)
    """
    return functor.startswith(f"<{argument},")


def _look_up(entries: Sequence[tuple[Pattern, Value]], category: Category) -> Value | None:
    return next((value for pattern, value in entries if pattern.matches(category)), None)
