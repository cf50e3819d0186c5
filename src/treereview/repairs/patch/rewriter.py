"""Make repairs in a copy of one file's bytes, and prove them by reading that copy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from treereview.errors import TreebankError
from treereview.repairs.patch.diff import Change, changed
from treereview.repairs.steps import Steps, traced
from treereview.treebank.columns import Columns
from treereview.treebank.formats import format_named
from treereview.treebank.formats.conflicts import read_around_conflicts
from treereview.treebank.formats.source import Source, UnwritableError
from treereview.treebank.inputs.text import decode
from treereview.treebank.sentence import Sentence
from treereview.treebank.treebank import Treebank, digest


@dataclass(frozen=True)
class Rewritten:
    """A tree, and its text, after some repairs."""

    sentence: Sentence
    source: Source
    written: range
    """The bytes of the file that the text replaces."""

    @property
    def change(self) -> Change:
        return Change(self.written.start, self.written.stop, self.source.raw)


class Rewriter:
    def __init__(self, treebank: Treebank, file: int) -> None:
        """Raises UnwritableError if no patch can change this file."""
        self._treebank, self._file = treebank, treebank.files[file]
        self._format = format_named(self._file.format)
        if self._format.writer is None:
            raise UnwritableError(
                f"files in the format {self._file.format} are not patched; edit it by hand"
            )
        self.source = Source(_content(treebank, file), self._file.encoding)
        self._writer = self._format.writer(self.source.text)
        self._original = self._read(self.source.raw)

    def untouched(self, tree: int) -> Rewritten:
        columns = self._treebank.columns
        written = self.source.raw_range(int(columns.start[tree]), int(columns.end[tree]))
        source = Source(self.source.raw[written.start : written.stop], self._file.encoding)
        return Rewritten(traced(self._treebank.sentence(tree)), source, written)

    def repaired(self, tree: Rewritten, steps: Steps) -> Rewritten:
        sentence, source = tree.sentence, tree.source
        for alteration, made in steps.taken(tree.sentence):
            source, sentence = self._writer.edited(source, alteration), made
        return Rewritten(sentence, source, tree.written)

    def is_read_back(self, trees: Mapping[int, Rewritten]) -> bool:
        """Whether the changed file has the same trees and words, and these as they should be."""
        try:
            after = self._read(changed(self.source.raw, [tree.change for tree in trees.values()]))
            before = self._original
            if (after.columns.names, len(after.damage)) != (
                before.columns.names,
                len(before.damage),
            ):
                return False
            for tree, rewritten in trees.items():
                place = int(
                    np.searchsorted(before.columns.start, self._treebank.columns.start[tree])
                )
                read = after.sentence(place)
                self._writer.confirm(read, rewritten.sentence)
                if _vocabulary(read) != _vocabulary(before.sentence(place)):
                    return False
        except (TreebankError, UnwritableError):
            return False
        return True

    def _read(self, data: bytes) -> Treebank:
        """The file alone, with its lemmas and empty elements."""
        parts = list(
            read_around_conflicts(self._format.read, decode(data, self._file.encoding).utf8)
        )
        columns = Columns.concatenate([part.columns for part in parts])
        return replace(
            self._treebank,
            files=(self._file,),
            columns=columns,
            tree_file=np.zeros(len(columns.names), np.intp),
            damage=tuple((0, skipped) for part in parts for skipped in part.damage),
        )


def _vocabulary(sentence: Sentence) -> list[str]:
    """Sorted, since a phrase may move past an empty element."""
    return sorted(leaf.word or "" for leaf in sentence.leaves)


def _content(treebank: Treebank, number: int) -> bytes:
    file = treebank.files[number]
    if "(\n".encode(file.encoding) != b"(\n":
        raise UnwritableError(
            f"a text patch cannot change a file in {file.encoding}; convert it to UTF-8"
        )
    try:
        data = treebank.inputs.read(treebank.editable_path(number))
    except TreebankError as error:
        raise UnwritableError(str(error)) from None
    if digest(data) != file.digest:
        raise UnwritableError("its file has changed since it was read")
    return data
