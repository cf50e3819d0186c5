"""What is searched for, as a person types it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module

from treereview.errors import TreereviewError
from treereview.grammar.search.found import Checkpoint, Found
from treereview.grammar.search.words import find_words
from treereview.grammar.table import RuleTable

_QUOTED = re.compile(r'"([^"]+|")"|“([^“”]+)”')
_PATTERN_SIGNS = re.compile(
    r"""[<>|]                   # dominance, or alternatives
      | \S\s+ !?[$%] [.,]* \s+ [^\s\d]   # sisters, though not a price
      | \w !?\$ [.,]+
      | \S\s+ !?(?:\.\.|,,) \s+\S
      | (?:^|\s) (?:i@)? /.+/ (?:\s|$) | i@"
      | ^\(.+\)$
    """,
    re.VERBOSE,
)
_NEXT_TO = re.compile(r"\S\s+!?[.,]\s+\S")
"""Signs that are as likely to be punctuation."""


class Kind(StrEnum):
    WORDS = "words"
    TGREP = "tgrep"


@dataclass(frozen=True)
class Query:
    kind: Kind
    text: str

    @classmethod
    def guess(cls, typed: str) -> Query:
        """A pattern is known by its operators, and quotes force words.

        >>> [str(Query.guess(text).kind) for text in ("NP < VBZ", "DT . NN", "yes , sir", '"<"')]
        ['tgrep', 'tgrep', 'words', 'words']
        """
        typed = typed.strip()
        if quoted := _QUOTED.fullmatch(typed):
            return cls(Kind.WORDS, quoted[1] or quoted[2])
        has_operator = len(typed) > 1 and _PATTERN_SIGNS.search(typed)
        is_pattern = has_operator or (typed.isupper() and _NEXT_TO.search(typed))
        return cls(Kind.TGREP if is_pattern else Kind.WORDS, typed)

    def search(self, table: RuleTable, checkpoint: Checkpoint = lambda: None) -> Iterator[Found]:
        """The hits in the order of the treebank, a few at a time.

        A query that cannot be read is refused here, before the first hit is asked for.
        """
        text = unicodedata.normalize("NFC", self.text)
        if not text.strip():
            raise TreereviewError("there is nothing to search for")
        if self.kind is Kind.WORDS:
            return find_words(table, text)
        from treereview.grammar.search.patterns import PatternSearch

        return iter(PatternSearch(table, text, checkpoint))


def warm_up() -> None:
    """Import NLTK, so that the first pattern need not wait for it."""
    import_module("treereview.grammar.search.patterns")
