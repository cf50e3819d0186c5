"""Read the files that a user names into one treebank, or fetch it from the cache."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, field

import numpy as np

from treereview.errors import TreebankError
from treereview.treebank.cache import Cache, Entry, fields, fingerprint
from treereview.treebank.columns import Columns, Damage
from treereview.treebank.formats import FORMATS
from treereview.treebank.labels import Notation
from treereview.treebank.lemmas import without_lemmas
from treereview.treebank.sources import Inputs, find_inputs, read_file
from treereview.treebank.text import decode
from treereview.treebank.treebank import File, Treebank, digest

Progress = Callable[[float], None]
"""Is told the share of the work that is done."""


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    cache: Cache = field(default_factory=Cache)
    progress: Progress | None = None

    def read(self, paths: Sequence[str]) -> Treebank:
        inputs = find_inputs(paths)
        if self.cache.enabled:
            key = self._key(inputs, [digest(read_file(path)) for path in inputs.files])
            if entry := self.cache.load(key):
                return _restore(entry, inputs, key)
        treebank = self._parse(inputs)
        self.cache.store(treebank.fingerprint, _entry(treebank))
        return treebank

    def _key(self, inputs: Inputs, digests: list[str]) -> str:
        return fingerprint(list(map(inputs.name, inputs.files)), digests, self.encoding)

    def _parse(self, inputs: Inputs) -> Treebank:
        files: list[File] = []
        parts: list[tuple[int, Columns]] = []
        damage: list[tuple[int, Damage]] = []
        digests = []
        for done, path in enumerate(inputs.files):
            data = read_file(path)
            digests.append(digest(data))
            try:
                text = decode(data, self.encoding)
                name = next((n for n, f in FORMATS.items() if f.recognises(text.utf8)), None)
                if name is None:
                    continue
                for part in FORMATS[name].read(text.utf8):
                    parts.append((len(files), part.columns))
                    damage += [(len(files), skipped) for skipped in part.damage]
                    if self.progress:
                        self.progress((done + part.reached / len(text.utf8)) / len(inputs.files))
            except TreebankError as error:
                raise TreebankError(f"{path}: {error}") from None
            files.append(File(inputs.name(path), digests[-1], name, text.encoding))
        if not any(columns.names for _, columns in parts):
            raise TreebankError(f"{inputs.root}: no trees were found")
        tree_file = np.repeat([file for file, _ in parts], [len(c.names) for _, c in parts])
        columns = without_lemmas(Columns.concatenate([columns for _, columns in parts]))
        notation, key = Notation.detect(columns), self._key(inputs, digests)
        return Treebank(inputs, tuple(files), columns, tree_file, tuple(damage), notation, key)


def _entry(treebank: Treebank) -> Entry:
    return {
        **fields(treebank.columns),
        "tree_file": treebank.tree_file,
        "files": [astuple(file) for file in treebank.files],
        "damage": [(file, astuple(skipped)) for file, skipped in treebank.damage],
        "notation": treebank.notation,
    }


def _restore(entry: Entry, inputs: Inputs, key: str) -> Treebank:
    return Treebank(
        inputs,
        tuple(File(*file) for file in entry["files"]),
        Columns(**{name: entry[name] for name in Columns.__dataclass_fields__}),
        entry["tree_file"],
        tuple((file, Damage(*skipped)) for file, skipped in entry["damage"]),
        Notation(entry["notation"]),
        key,
    )
