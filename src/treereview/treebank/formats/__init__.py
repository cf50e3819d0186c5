"""The table of formats. A new format is one module and one line here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from treereview.treebank.columns import Part
from treereview.treebank.formats import brackets


@dataclass(frozen=True)
class Format:
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes], Iterator[Part]]
    """Both take a file's text as UTF-8 with plain line ends."""


FORMATS = {
    "brackets": Format(brackets.recognises, brackets.read),
}
