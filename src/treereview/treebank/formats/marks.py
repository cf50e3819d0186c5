"""Where a rule stands in the text of its tree."""

from enum import Enum, auto
from typing import NamedTuple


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


def mark_of_bytes(text: bytes, start: int, end: int, kind: MarkKind) -> Mark:
    """The mark of a stretch that is given by offsets into the text as UTF-8."""
    return Mark(len(text[:start].decode()), len(text[:end].decode()), kind)
