"""From words to a tree, by a tagger and a parser that were trained on a treebank."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from treereview.grammar.fragments.forest import Tree
from treereview.grammar.grammar import Grammar
from treereview.grammar.parsing.parser import ChartParser
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.grammaticality.sentences import tagged_of
from treereview.grammaticality.tagger import Tagger

UNPARSED = "UNPARSED"
"""Tags with no parse hang under two of these, so that all such sentences share a rule."""


class Analyser:
    def __init__(self, tagger: Tagger, grammar: Grammar, roots: Mapping[str, int]) -> None:
        self.tagger, self.grammar, self.roots = tagger, grammar, roots
        self._parser = ChartParser(grammar)

    @classmethod
    def trained(cls, table: RuleTable) -> Analyser:
        tops = table.treebank.tree_start[:-1]
        tops = tops + (table.node_rule[tops] == NO_RULE)  # Inside the outer bracket.
        rules = table.node_rule[tops]
        mothers = table.grammar.mother[rules[rules != NO_RULE]]
        roots = Counter(table.grammar.categories[mother] for mother in np.sort(mothers).tolist())
        return cls(Tagger.trained(tagged_of(table)), table.grammar, roots)

    @property
    def longest(self) -> int:
        """The most words that it can parse."""
        return self._parser.longest

    def tree(self, words: Sequence[str]) -> Tree:
        tags = self.tagger.tag(words)
        if parse := self._parser.parse(tags, self.roots or None):
            return [row[:3] for row in parse.rows(words)]
        leaves = [(2, tag, word) for tag, word in zip(tags, words, strict=True)]
        return [(0, UNPARSED, None), (1, UNPARSED, None), *leaves]
