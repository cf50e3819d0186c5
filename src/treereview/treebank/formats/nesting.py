"""A tree that is put together from left to right, as its brackets open and close."""

from collections.abc import Sequence

from treereview.treebank.formats.entries import Entry
from treereview.treebank.formats.graphs import Graph, MalformedError
from treereview.treebank.formats.layout import NO_MOTHER
from treereview.wording import counted


class Nesting:
    """Labels are given as they are to be stored. Every method may raise MalformedError."""

    def __init__(self) -> None:
        self._words: list[str] = []
        # For each node: its label, its mother's number among the phrases, and where it is written.
        self._leaves: list[tuple[bytes, int, Entry]] = []
        self._phrases: list[tuple[bytes, int, Entry]] = []
        self._open: list[int] = []

    def open(self, label: bytes, entry: Entry) -> None:
        self._phrases.append((label, self._mother() if self._phrases else NO_MOTHER, entry))
        self._open.append(len(self._phrases) - 1)

    def add(self, word: bytes, tag: bytes, entry: Entry) -> None:
        self._leaves.append((tag, self._mother(), entry))
        self._words.append(word.decode(errors="replace"))

    def close(self) -> None:
        if not self._open:
            raise MalformedError("this tree has too many closing brackets")
        self._open.pop()

    def _mother(self) -> int:
        if not self._open:
            raise MalformedError("a part of this tree stands outside its outermost bracket")
        return self._open[-1]

    def graph(self, name: str = "") -> Graph:
        if self._open:
            raise MalformedError(f"this tree lacks {counted(len(self._open), 'closing bracket')}")
        nodes, words = self._leaves + self._phrases, len(self._words)
        labels = [label.decode(errors="replace") for label, _, _ in nodes]
        mothers = [NO_MOTHER if mother == NO_MOTHER else words + mother for _, mother, _ in nodes]
        ids = [label.partition("\t")[0] for label in labels[words:]]
        return Graph(name, self._words, labels, mothers, ids)

    def located(self) -> tuple[Graph, Sequence[Entry]]:
        return self.graph(), [entry for _, _, entry in self._leaves + self._phrases]
