"""An annotation scheme as a value."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from treereview.treebank.arrays import Flags
from treereview.treebank.columns import NO_WORD
from treereview.treebank.treebank import Treebank


@dataclass(frozen=True)
class Detection:
    """The bare categories by which a scheme is known."""

    needs: tuple[str, ...] = ()
    phrases: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Empties:
    tags: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    """Regular expressions for the whole word."""
    except_tags: tuple[str, ...] = ()

    def among(self, treebank: Treebank) -> Flags:
        """For each node, whether it is an empty element."""
        columns = treebank.columns
        bare = [treebank.notation.category(label) for label in columns.labels]
        empty: Flags = np.array([tag in self.tags for tag in bare], bool)[columns.label]
        if self.words:
            by_word = np.zeros(len(columns.words) + 1, bool)
            for pattern in self.words:
                matches = map(bool, map(re.compile(pattern).fullmatch, columns.words))
                by_word[:-1] |= np.fromiter(matches, bool)
            may_be = np.array([tag not in self.except_tags for tag in bare], bool)
            empty |= by_word[columns.word] & may_be[columns.label]
        empty &= columns.word != NO_WORD
        return empty


@dataclass(frozen=True)
class Scheme:
    name: str
    learn: bool = False
    """Whether to add the punctuation and empty elements that the treebank itself shows."""
    detection: Detection = Detection()
    empties: Empties = Empties()
    non_essential: tuple[str, ...] = ()
    head_equivalent: Mapping[str, str] = field(default_factory=dict)
    """From a bare category to the name of its group."""
