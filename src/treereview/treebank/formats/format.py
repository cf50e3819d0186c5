"""What every format provides."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from treereview.treebank.columns import Part


@dataclass(frozen=True)
class Format:
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes], Iterator[Part]]
    """Both take a file's text as UTF-8 with plain line ends."""
    precedence: int
    """Of the formats that recognise a file, the highest reads it. Alpino XML may quote CoNLL-U,
    and any format may have brackets in its words and comments."""
    holds_dependencies: bool = False
