"""A tree that the parser found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from treereview.grammar.rule import Rule
from treereview.treebank.sentence import Sentence

if TYPE_CHECKING:
    from nltk import Tree


@dataclass(frozen=True, slots=True)
class Constituent:
    """A phrase, or one of the categories that were parsed, which is a leaf."""

    category: str
    depth: int
    start: int
    end: int
    """One past the place of its last leaf."""
    is_leaf: bool


@dataclass(frozen=True, slots=True)
class Parse:
    """As a string, it reads like "(NP (NP DT NN) PP)"."""

    nodes: tuple[Constituent, ...]
    """Each mother before her daughters; the root is first."""
    log_probability: float
    """The natural logarithm, with the root's share if the parser was given weights for roots."""

    @property
    def phrases(self) -> list[Constituent]:
        return [node for node in self.nodes if not node.is_leaf]

    def rules(self) -> list[Rule]:
        """The rule of each of `phrases`."""
        return [
            Rule(node.label, tuple(daughter.label for daughter in node.daughters))
            for node in self.sentence().nodes
            if node.daughters
        ]

    def rows(self, words: Sequence[str] | None = None) -> list[tuple[int, str, str | None, int]]:
        """For `Sentence.from_rows`. Without words, each leaf has its category for a word."""
        words = words or [node.category for node in self.nodes if node.is_leaf]
        return [
            (node.depth, node.category, words[node.start] if node.is_leaf else None, 0)
            for node in self.nodes
        ]

    def sentence(self, words: Sequence[str] | None = None) -> Sentence:
        return Sentence.from_rows(self.rows(words))

    def to_nltk(self, words: Sequence[str] | None = None) -> Tree:
        return self.sentence(words).to_nltk()

    def __str__(self) -> str:
        return self.bracketed()

    def bracketed(self, quote: str = "") -> str:
        """On one line, with `quote` on either side of each category."""
        names = [quote + node.category + quote for node in self.nodes]
        next_depths = [*(node.depth for node in self.nodes[1:]), 0]
        return " ".join(
            name + ")" * (node.depth - depth) if node.is_leaf else f"({name}"
            for node, name, depth in zip(self.nodes, names, next_depths, strict=True)
        )
