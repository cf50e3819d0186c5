"""Sentences as words and tags: from a treebank, or from plain text with one on each line."""

import re
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.table import RuleTable
from treereview.research.grammaticality.tagger import Tagged
from treereview.treebank.arrays import Ints
from treereview.treebank.inputs.encodings import guess_code_page
from treereview.treebank.inputs.text import decode, find_encoding, is_binary

Words = tuple[str, ...]


def _leaves(table: RuleTable, trees: Ints) -> Iterator[Ints]:
    """For each tree, its overt leaves in the order of the sentence."""
    columns, start = table.treebank.columns, table.treebank.tree_start
    for first, end in zip(start[trees].tolist(), start[trees + 1].tolist(), strict=True):
        leaves = first + np.flatnonzero(columns.word[first:end] >= 0)
        leaves = leaves[np.argsort(np.arange(len(leaves)) + columns.shift[leaves])]
        yield leaves[table.is_overt[leaves]]


def words_of(table: RuleTable, trees: Ints | None = None) -> list[Words]:
    """Of some trees, by default all."""
    columns = table.treebank.columns
    trees = np.arange(len(table.treebank)) if trees is None else trees
    return [
        tuple(filter(None, map(columns.words.__getitem__, columns.word[leaves].tolist())))
        for leaves in _leaves(table, trees)
    ]


def tagged_of(table: RuleTable) -> Iterator[Tagged]:
    columns, notation = table.treebank.columns, table.treebank.notation
    tags = [notation.category(label, table.labels) for label in columns.labels]
    for leaves in _leaves(table, np.arange(len(table.treebank))):
        pairs = zip(columns.word[leaves].tolist(), columns.label[leaves].tolist(), strict=True)
        yield [(columns.words[word], tags[label]) for word, label in pairs]


_BRACKETS = dict(zip("()[]{}", ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"), strict=True))
_HYPHEN = re.compile(r"(?<=\w)(-)(?=\w)")
_CLITIC = re.compile(r"(.*?\w)(n['’]t|['’]\w+)")


@dataclass(frozen=True)
class TextLine:
    file: str
    line: int
    text: str


def read_lines(paths: Sequence[str], encoding: str | None = None) -> Iterator[TextLine]:
    """The lines that are not blank. "-" is standard input."""
    for path in paths:
        try:
            data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        except OSError as error:
            raise TreereviewError(f"cannot read {path}: {error.strerror}") from None
        if is_binary(data):
            raise TreereviewError(f"{path} is not plain text")
        codec = find_encoding(data, encoding) or guess_code_page([data])
        text = decode(data, codec)
        if text.bad_bytes:
            line = text.utf8.count(b"\n", 0, text.bad_bytes[0]) + 1
            raise TreereviewError(f"{path}:{line}: this is not {codec}; name its --encoding")
        lines = unicodedata.normalize("NFC", text.utf8.decode()).split("\n")
        yield from (TextLine(path, n, line) for n, line in enumerate(lines, 1) if line.strip())


class Tokenizer:
    """What the treebank has as one word stays one. From the rest, marks and clitics are cut.

    >>> Tokenizer({"e.g.": 1, "n't": 1, "-LRB-": 1}).words("Cats (e.g. Tom) don't.")
    ('Cats', '-LRB-', 'e.g.', 'Tom', ')', 'do', "n't", '.')
    """

    def __init__(self, counts: Mapping[str, int]) -> None:
        """`counts` are those of the treebank's words."""
        self._known = counts
        hyphenated = sum(count for word, count in counts.items() if _HYPHEN.search(word))
        self._cuts_hyphens = counts.get("-", 0) > hyphenated

    def words(self, text: str) -> Words:
        pieces = (piece for chunk in text.split() for piece in self._pieces(chunk))
        return tuple(_BRACKETS[p] if _BRACKETS.get(p) in self._known else p for p in pieces)

    def _pieces(self, chunk: str) -> list[str]:
        before, after = [], []
        while len(chunk) > 1 and chunk not in self._known and chunk not in _BRACKETS.values():
            if _is_mark(chunk[0]):
                before.append(chunk[0])
                chunk = chunk[1:]
            elif _is_mark(chunk[-1]):
                after.append(chunk[-1])
                chunk = chunk[:-1]
            elif (found := _CLITIC.fullmatch(chunk)) and found[2] in self._known:
                after.append(found[2])
                chunk = found[1]
            else:
                break
        is_cut = self._cuts_hyphens and chunk not in self._known
        return [*before, *(_HYPHEN.split(chunk) if is_cut else [chunk]), *reversed(after)]


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("P")
