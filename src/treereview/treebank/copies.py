"""Choose among files that hold the same texts, or trees of different kinds."""

from collections import Counter
from dataclasses import dataclass, field
from zlib import crc32

import numpy as np

from treereview.treebank.columns import NO_WORD, end_to_end, tree_numbers
from treereview.treebank.file_reader import ReadFile
from treereview.treebank.formats import FORMAT_NAMES, format_named
from treereview.treebank.inputs.archives import without_packing
from treereview.treebank.inputs.passed_over import PassedOver
from treereview.treebank.lemmas import without_lemmas
from treereview.wording import counted, listed

_SAME = 0.8
"""The share of a file's sentences that must be elsewhere for it to be a copy."""
_OVERLAP = 0.3
_NO_LETTERS = ("0", "-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-", "LRB", "RRB")


@dataclass
class Selection:
    kept: list[ReadFile]
    passed_over: list[PassedOver] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def among(cls, files: list[ReadFile]) -> "Selection":
        choice = cls(files)
        choice._drop_packed_copies()
        choice._keep_one_kind()
        choice._drop_other_formats()
        choice._note_identical_files()
        return choice

    def _drop(self, files: list[ReadFile], reason: str) -> None:
        names = {parsed.file.name for parsed in files}
        self.kept = [parsed for parsed in self.kept if parsed.file.name not in names]
        self.passed_over += [PassedOver(parsed.file.name, reason) for parsed in files]

    def _trees_by_format(self) -> Counter[str]:
        trees: Counter[str] = Counter()
        for parsed in self.kept:
            trees[parsed.file.format] += parsed.trees
        return trees

    def _drop_packed_copies(self) -> None:
        """a.mrg.gz beside a.mrg, or an archive beside what was unpacked from it."""
        namesakes: dict[str, list[ReadFile]] = {}
        copies = []
        for parsed in sorted(self.kept, key=lambda parsed: parsed.file.packed):
            file = parsed.file
            others = namesakes.setdefault(without_packing(file.name.rpartition("/")[2]), [])
            if file.packed and any(_is_copy(parsed, other) for other in others):
                copies.append(parsed)
            else:
                others.append(parsed)
        if copies:
            self._drop(copies, "a packed copy")
            self.notes.append(
                f"the same texts are there twice, and are counted once: {_names(copies)} "
                "only repeat" + "s" * (len(copies) == 1) + " what is unpacked or in another archive"
            )

    def _keep_one_kind(self) -> None:
        trees = self._trees_by_format()
        dependency = [name for name in trees if format_named(name).holds_dependencies]
        phrase = [name for name in trees if name not in dependency]
        if not dependency or not phrase:
            return
        is_dependency = sum(trees[name] for name in dependency) > max(
            map(trees.__getitem__, phrase)
        )
        kept, dropped = (dependency, phrase) if is_dependency else (phrase, dependency)
        kind = "phrase-structure" if is_dependency else "dependency"
        self._drop([p for p in self.kept if p.file.format in dropped], f"{kind} trees")
        self.notes.append(
            "dependency and phrase-structure trees cannot make one grammar, so only the format "
            f"{listed(kept)} was read; --input-format {dropped[0]} chooses the other"
        )

    def _drop_other_formats(self) -> None:
        trees = self._trees_by_format()
        if len(trees) < 2:
            return
        first, *others = sorted(trees, key=lambda name: (-trees[name], FORMAT_NAMES.index(name)))
        known = {s for p in self.kept if p.file.format == first for s in _sentences(p)}
        for name in others:
            files = [(p, _sentences(p)) for p in self.kept if p.file.format == name]
            shares = [(parsed, _share(sentences, known)) for parsed, sentences in files]
            known.update(sentence for _, sentences in files for sentence in sentences)
            if copies := [parsed for parsed, share in shares if share >= _SAME]:
                self._drop(copies, "the same texts in another format")
                self.notes.append(
                    f"the same texts are there in two formats, and are counted once, as {first}; "
                    f"--input-format {name} chooses the other"
                )
            if partly := [parsed for parsed, share in shares if _OVERLAP <= share < _SAME]:
                self.notes.append(
                    f"some sentences of {_names(partly)} are there in another format too, and are "
                    "counted twice; --input-format chooses one format"
                )

    def _note_identical_files(self) -> None:
        first: dict[str, ReadFile] = {}
        twins = [p for p in self.kept if first.setdefault(p.file.digest, p) is not p]
        if twins:
            more = f", and so for {counted(len(twins) - 1, 'more file')}" * (len(twins) > 1)
            self.notes.append(
                f"{twins[0].file.name} is identical to {first[twins[0].file.digest].file.name}; "
                f"both are counted{more}"
            )


def _names(files: list[ReadFile]) -> str:
    return listed([parsed.file.name for parsed in files], most=2)


def _is_copy(packed: ReadFile, other: ReadFile) -> bool:
    """It may have been edited since it was unpacked."""
    one, two = packed.file, other.file
    if one.origin == two.origin and without_packing(one.name) != without_packing(two.name):
        return False  # Two folders of one archive.
    if one.digest == two.digest:
        return True
    return (
        one.format == two.format
        and not two.packed
        and _share(_sentences(packed), set(_sentences(other))) >= _SAME
    )


def _share(sentences: list[int], known: set[int]) -> float:
    return sum(sentence in known for sentence in sentences) / max(len(sentences), 1)


def _sentences(parsed: ReadFile) -> list[int]:
    """A number for each sentence, made of its letters alone.

    So formats may differ in word order, in where they split words, and in traces and escapes.
    """
    if not parsed.trees:
        return []
    columns = without_lemmas(end_to_end(parsed.runs))
    weights = np.array([*map(_weight, columns.words), 0], np.int64)
    leaves = np.flatnonzero(columns.word != NO_WORD)
    sums = np.bincount(tree_numbers(columns.depth)[leaves], weights[columns.word[leaves]])
    return [int(total) for total in sums]


def _weight(word: str) -> int:
    if word.startswith("*") or word in _NO_LETTERS:
        return 0
    return sum(crc32(letter.encode()) ** 2 % 2**31 for letter in word if letter.isalnum())
