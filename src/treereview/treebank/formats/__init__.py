"""The table of formats. A new format is one module and one line here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from treereview.treebank.columns import Part
from treereview.treebank.formats import alpino, brackets, conllu, discbracket, export, tiger


@dataclass(frozen=True)
class Format:
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes], Iterator[Part]]
    """Both take a file's text as UTF-8 with plain line ends."""


FORMATS = {
    "alpino": Format(alpino.recognises, alpino.read),
    "tiger": Format(tiger.recognises, tiger.read),
    "export": Format(export.recognises, export.read),
    "conllu": Format(conllu.recognises, conllu.read),
    "discbracket": Format(discbracket.recognises, discbracket.read),
    "brackets": Format(brackets.recognises, brackets.read),
}
"""A file has the first format that recognises it. Alpino XML may quote CoNLL-U, and any
format may have brackets in its words and comments."""
