"""NLTK's feature structures as values that are quick to compare, and the rules made of them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from treereview.errors import TreereviewError

Structure = Any
"""An nltk.grammar.FeatStructNonterminal."""

_QUOTED_OR_VARIABLE = re.compile(r"""('[^']*'|"[^"]*")|\?\w+""")
_WITHOUT_FEATURES = re.compile(r"(^[\w-]+|/[\w-]+(?=\[\]$))\[\]")
"""S[]/NP[] can be written S/NP. As a value, NP[] cannot: NP would be a text."""


class GrammarError(TreereviewError):
    """A feature grammar or its model is malformed."""


def written(symbols: Iterable[Structure | str], variable: str = "x") -> str:
    """Categories and terminals as in a grammar file, with their variables numbered in order."""
    numbers: dict[str, int] = {}

    def numbered(found: re.Match[str]) -> str:
        return found[1] or f"?{variable}{numbers.setdefault(found[0], len(numbers) + 1)}"

    text = " ".join(_WITHOUT_FEATURES.sub(r"\1", repr(symbol)) for symbol in symbols)
    return _QUOTED_OR_VARIABLE.sub(numbered, text)


def name_of(symbol: Structure | str) -> str | None:
    """NP for NP[NUM=sg], and 'NN' in quotes for that terminal. None if any name would unify."""
    from nltk.featstruct import TYPE

    if isinstance(symbol, str):
        return repr(symbol)
    name = symbol.get(TYPE)
    return name if isinstance(name, str) else None


def read_structure(text: str) -> Structure:
    """Raises ValueError if the text is not one category."""
    from nltk.featstruct import SLASH, TYPE, FeatStructReader
    from nltk.grammar import FeatStructNonterminal

    structure = FeatStructReader((SLASH, TYPE), FeatStructNonterminal).fromstring(text)
    if not isinstance(structure, FeatStructNonterminal):
        raise ValueError(text)
    return structure


@dataclass(frozen=True)
class Category:
    """What a constituent is. Two that differ only in the names of their variables are equal."""

    text: str
    structure: Structure | str = field(compare=False)
    """A terminal, which is a tag, is its own structure."""
    name: str | None = field(compare=False)

    @classmethod
    def of(cls, symbol: Structure | str) -> "Category":
        """A feature that could have any value is left out.

        >>> Category.of(read_structure("NP[NUM=?n, PER=3]")).text
        'NP[PER=3]'
        """
        if not isinstance(symbol, str):
            from nltk.sem.logic import Variable

            uses = Counter(found[0] for found in _QUOTED_OR_VARIABLE.finditer(repr(symbol)))
            symbol = symbol.copy()
            for feature, value in list(symbol.items()):
                is_free = isinstance(value, Variable) and uses[str(value)] == 1
                if is_free and isinstance(feature, str):
                    del symbol[feature]
        return cls(written([symbol]), symbol, name_of(symbol))

    @property
    def is_tag(self) -> bool:
        return isinstance(self.structure, str)


@dataclass(frozen=True)
class NewRule:
    """An instantiation of a super rule."""

    mother: Category
    daughters: tuple[Category, ...]

    def __str__(self) -> str:
        """As in a grammar file. The categories share no variable."""
        categories = zip((self.mother, *self.daughters), "xyz", strict=False)
        mother, *daughters = (written([each.structure], letter) for each, letter in categories)
        return f"{mother} -> {' '.join(daughters)}"


@dataclass(frozen=True, eq=False)
class FeatureNode:
    """A node of a parse. A tag has no daughters, and nor has the mother of an empty rule."""

    category: Category
    daughters: tuple["FeatureNode", ...] = ()
    rule: NewRule | None = None
    """The rule that made it, unless that is one of the initial grammar."""

    def walk(self) -> list["FeatureNode"]:
        """This node and all below it, in preorder."""
        nodes, waiting = [], [self]
        while waiting:
            nodes.append(waiting.pop())
            waiting.extend(reversed(nodes[-1].daughters))
        return nodes
