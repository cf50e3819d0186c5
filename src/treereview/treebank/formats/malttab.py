"""Malt-TAB: a word, its tag, the number of its head and, optionally, its relation.

NLTK's dependency_treebank has no relations. A word's tag then stands in for its relation, since
rules would otherwise tell only how many dependents a word has.
"""

import re
from collections.abc import Sequence
from itertools import islice

from treereview.treebank.formats.graphs import MalformedError
from treereview.treebank.formats.word_lines import (
    DependencyLines,
    WordColumns,
    cells,
    opens_with,
    paragraphs,
)
from treereview.wording import counted

_WORD = re.compile(rb"(?:[^\t]+\t[^\t]+\t\d+(?:\t[^\t]+)?| *\S+ +\S+ +\d+(?: +\S+)?)\s*$")
_HEAD_BYTES, _SENTENCES_TRIED = 1 << 16, 10
_WIDTHS = (4, 3)


def recognises(text: bytes) -> bool:
    """A list of words with their tags and counts has the same columns, but makes no tree."""
    if not opens_with(_WORD, text):
        return False
    first = islice(paragraphs(text[:_HEAD_BYTES]), _SENTENCES_TRIED)
    are_trees = [_is_like_a_tree(text[start:end].split(b"\n")) for start, end in first]
    return 2 * sum(are_trees) >= len(are_trees)


def _is_like_a_tree(lines: list[bytes]) -> bool:
    rows = [row for row in map(cells, lines) if len(row) in _WIDTHS and not row[1].isdigit()]
    heads = [int(row[2][:9]) for row in rows if row[2].isdigit()]
    return 0 < 2 * heads.count(0) <= len(lines) + 1 and max(heads) <= len(lines)


def _columns(rows: Sequence[Sequence[bytes]], lines: Sequence[int]) -> WordColumns:
    width = max(_WIDTHS, key=list(map(len, rows)).count)
    for line, row in zip(lines, rows, strict=True):
        if len(row) != width:
            raise MalformedError(f"line {line} has {counted(len(row), 'column')}, not {width}")
    return WordColumns(None, 0, None, 1, None, None, 2, 3 if width == 4 else 1)


FORMAT = DependencyLines("Malt-TAB", _columns, has_comments=False).format(recognises, 25)
