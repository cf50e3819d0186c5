"""Read the files that a user names into one treebank, or fetch it from the cache.

A treebank from the cache is brought up to date by reading just the files that were edited.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from treereview.errors import TreebankError
from treereview.parallel import in_order
from treereview.progress import Progress
from treereview.treebank.arrays import Ints
from treereview.treebank.assembly import composed
from treereview.treebank.cache import Cache, Entry, fields, fingerprint
from treereview.treebank.columns import Columns, Damage
from treereview.treebank.file_reader import FileReader, ReadFile
from treereview.treebank.formats import FORMAT_NAMES
from treereview.treebank.inputs.passed_over import PassedOver
from treereview.treebank.inputs.paths import Inputs, find_inputs
from treereview.treebank.inputs.text import encoding_name
from treereview.treebank.labels import Notation
from treereview.treebank.lemmas import cut_lemmas
from treereview.treebank.treebank import File, Treebank, digest
from treereview.tuning import release_freed

_MOST_EDITED = 0.25
"""The share of the trees. What was decided for the whole treebank must still hold."""


def updated(old: Treebank, parsing: FileReader, fingerprint: str) -> Treebank | None:
    """`parsing` is ready to read the edited files. Returns None unless the case is plain."""
    numbers = [old.file_number.get(parsing.inputs.name(path)) for path in parsing.inputs.files]
    edited = [number for number in numbers if number is not None]
    is_uniform = len({file.format for file in old.files}) == 1 and not old.notes
    most = _MOST_EDITED * len(old)
    if not is_uniform or None in numbers or np.isin(old.tree_file, edited).sum() > most:
        return None
    parsing.run()
    fresh = {old.file_number.get(parsed.file.name, -1): parsed for parsed in parsing.parsed}
    files = [fresh[n].file if n in fresh else file for n, file in enumerate(old.files)]
    if (
        parsing.notes
        or fresh.keys() != set(edited)
        or sum(parsed.trees for parsed in fresh.values()) > most
        or any(file.guessed or file.packed or file.format != old.files[0].format for file in files)
        or len({file.digest for file in files}) < len(files)
    ):
        return None
    columns, tree_file = _spliced(old, fresh)
    damage = [(number, skipped) for number, skipped in old.damage if number not in fresh]
    damage += [(number, skipped) for number, parsed in fresh.items() for skipped in parsed.damage]
    return replace(
        old,
        files=tuple(files),
        columns=columns,
        tree_file=tree_file,
        damage=tuple(sorted(damage, key=lambda skipped: skipped[0])),
        fingerprint=fingerprint,
    )


def _spliced(old: Treebank, fresh: dict[int, ReadFile]) -> tuple[Columns, Ints]:
    """Put the fresh trees after the old ones, and then take the runs of each file in turn."""
    parts = [part for parsed in fresh.values() for part in parsed.parts]
    both = Columns.concatenate(
        [old.columns, cut_lemmas(composed(Columns.concatenate(parts)), old.lemmas)]
    )
    edges = np.searchsorted(old.tree_file, np.arange(len(old.files) + 1)).tolist()
    runs, end = list(map(range, edges, edges[1:])), len(old)
    for number, parsed in fresh.items():
        runs[number], end = range(end, end + parsed.trees), end + parsed.trees
    return both.of_trees(runs), np.repeat(np.arange(len(runs)), list(map(len, runs)))


_MANY_NODES = 4_000_000


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    cache: Cache = field(default_factory=Cache)
    progress: Progress | None = None
    input_format: str | None = None
    standard_input: bool = True
    """Whether "-" may be named."""

    def read(self, paths: Sequence[str]) -> Treebank:
        if self.input_format and self.input_format not in FORMAT_NAMES:
            raise TreebankError(
                f'"{self.input_format}" is not a format; the formats are {", ".join(FORMAT_NAMES)}'
            )
        inputs = find_inputs(paths, standard_input=self.standard_input)
        if not self.cache.enabled:
            return _completed(self._parse(inputs))
        # A thread that waits on a pipe could not be interrupted.
        digests = list((map if inputs.pipes else in_order)(partial(_digest, inputs), inputs.files))
        key = self._key(inputs, digests)
        if entry := self.cache.load(key):
            return _completed(_restore(entry, inputs, key))
        treebank = self._update(inputs, digests) or self._parse(inputs)
        self.cache.store(treebank.fingerprint, _entry(treebank))
        self.cache.store(self._key(inputs, [str(inputs.root)]), {"digests": digests})
        return _completed(treebank)

    def _update(self, inputs: Inputs, digests: list[str]) -> Treebank | None:
        """Start from the last reading of the same files, if the cache still has it."""
        last = self.cache.load(self._key(inputs, [str(inputs.root)]))
        entry = last and self.cache.load(self._key(inputs, last["digests"]))
        if not (last and entry):
            return None
        from treereview.treebank.file_reader import FileReader
        from treereview.treebank.reader import updated

        edited = [n for n, old in enumerate(last["digests"]) if old != digests[n]]
        encoding = encoding_name(self.encoding) if self.encoding else None
        parsing = FileReader(
            inputs.only({inputs.files[n] for n in edited}),
            encoding,
            self.input_format,
            self.progress,
        )
        treebank = updated(_restore(entry, inputs, ""), parsing, self._key(inputs, digests))
        # A file may have been written to again since it was hashed.
        return treebank if parsing.digests == [digests[n] for n in edited] else None

    def _key(self, inputs: Inputs, digests: list[str]) -> str:
        names = list(map(inputs.name, inputs.files))
        asked = sorted(inputs.named), inputs.chosen, self.encoding, self.input_format
        return fingerprint(names, digests, asked)

    def _parse(self, inputs: Inputs) -> Treebank:
        # The readers are not imported while the cache has the answer.
        from treereview.treebank.assembly import assemble

        key = partial(self._key, inputs)
        treebank = assemble(inputs, self.encoding, self.input_format, self.progress, key)
        if len(treebank.columns.depth) > _MANY_NODES:
            release_freed()
        return treebank


def _digest(inputs: Inputs, path: Path) -> str:
    try:
        return digest(inputs.read(path))
    except TreebankError as error:
        return str(error)


def _completed(treebank: Treebank) -> Treebank:
    """Add what the cache knows nothing of, and forget the files that gave no trees."""
    inputs = treebank.inputs
    return replace(
        treebank,
        inputs=inputs.only({inputs.folder / file.origin for file in treebank.files}),
        passed_over=tuple(sorted((*inputs.passed_over, *treebank.passed_over))),
    )


def _entry(treebank: Treebank) -> Entry:
    return {
        **fields(treebank.columns),
        "tree_file": treebank.tree_file,
        "files": [astuple(file) for file in treebank.files],
        "damage": [(file, astuple(skipped)) for file, skipped in treebank.damage],
        "notation": treebank.notation,
        "passed_over": treebank.passed_over,
        "notes": treebank.notes,
        "lemmas": treebank.lemmas,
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
        tuple(PassedOver(*file) for file in entry["passed_over"]),
        tuple(entry["notes"]),
        entry["lemmas"],
    )
