"""Formats that are known and not read. Naming one is better than calling its trees damaged."""

import re
from collections.abc import Callable, Iterator

from treereview.errors import TreebankError
from treereview.treebank.columns import Part
from treereview.treebank.formats.format import Format

_HEAD_BYTES = 1 << 14
_FIRST = 100
"""The precedence. Two of them would pass for brackets."""


def _unread(title: str, clue: bytes, pattern: bytes) -> tuple[str, Format]:
    """`clue` is quick to look for, and spares most files the pattern."""
    search: Callable[[bytes, int, int], object] = re.compile(pattern, re.MULTILINE).search

    def recognises(text: bytes) -> bool:
        return text.find(clue, 0, _HEAD_BYTES) >= 0 and bool(search(text, 0, _HEAD_BYTES))

    def refuse(_text: bytes) -> Iterator[Part]:
        raise TreebankError(f"its format is {title}, which is not read")

    return title, Format(recognises, refuse, _FIRST)


UNREAD = dict(
    [
        _unread("CCGbank", b"<L ", rb"^[ \t]*\(<(?:T \S+ \d \d>|L(?: \S+){5}>)"),
        _unread("CGEL", b':t "', rb"^[ \t]*\([\w@+ /-]+\s+:[A-Z][\w+/-]* \("),
        _unread("PROIEL XML", b"<proiel", rb"\A\s*(?:<[?!][^>]*>\s*)*<proiel[\s>]"),
        _unread("lowfat XML", b"<wg", rb"\A\s*<(?s:.*?)<wg[\s>]"),
    ]
)
