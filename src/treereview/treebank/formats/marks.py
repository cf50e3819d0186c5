"""Where a rule stands in the text of its tree."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from html import unescape
from typing import NamedTuple
from unicodedata import normalize

from treereview.treebank.sentence import Node, Sentence


class MarkKind(Enum):
    EXTENT = auto()
    """Text that the rule covers."""
    CORE = auto()
    """What stands out in it: a label of the rule, or its head word."""


class Mark(NamedTuple):
    """A stretch of the text, in characters. Later marks lie over earlier ones."""

    start: int
    end: int
    kind: MarkKind


def word_marks(entries: Iterable[re.Match[str]], sentence: Sentence, mother: Node) -> list[Mark]:
    """Those of a sentence's entries that are under a mother. Each has the group "word"."""
    waiting, marks, under = list(entries), [], set(mother.leaves())
    for leaf in sentence.leaves:
        for place, entry in enumerate(waiting):
            if leaf.word in (entry["word"], normalize("NFC", unescape(entry["word"]))):
                marks += [Mark(*entry.span(), MarkKind.EXTENT)] * (leaf in under)
                del waiting[place]
                break
    return marks
