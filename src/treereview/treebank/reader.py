"""Read the files that a user names into one treebank, or fetch it from the cache.

A treebank from the cache is brought up to date by reading just the files that were edited.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from pathlib import Path

from treereview.errors import TreebankError
from treereview.parallel import in_order
from treereview.progress import Progress
from treereview.treebank.cache import Cache, Entry, fields, fingerprint
from treereview.treebank.columns import Columns, Damage
from treereview.treebank.dialect import DETECTED, Dialect, Directions
from treereview.treebank.formats import FORMAT_NAMES
from treereview.treebank.inputs.passed_over import PassedOver
from treereview.treebank.inputs.paths import Inputs, find_inputs, relative_name
from treereview.treebank.inputs.text import encoding_name
from treereview.treebank.treebank import File, Treebank, digest
from treereview.tuning import collector_paused, release_freed

_MANY_NODES = 4_000_000
_MANY_FILES = 1000
"""So many are small, and quicker to hash than to hand to a thread."""


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    cache: Cache = field(default_factory=Cache)
    progress: Progress | None = None
    input_format: str | None = None
    standard_input: bool = True
    """Whether "-" may be named."""
    directions: Directions = DETECTED

    def read(self, paths: Sequence[str]) -> Treebank:
        if self.input_format and self.input_format not in FORMAT_NAMES:
            raise TreebankError(
                f'"{self.input_format}" is not a format; the formats are {", ".join(FORMAT_NAMES)}'
            )
        return self.read_inputs(find_inputs(paths, standard_input=self.standard_input))

    def read_inputs(self, inputs: Inputs) -> Treebank:
        if not self.cache.enabled:
            return _completed(self._parse(inputs))
        # A thread that waits on a pipe could not be interrupted.
        is_alone = inputs.pipes or len(inputs.files) > _MANY_FILES
        digests = list((map if is_alone else in_order)(partial(_digest, inputs), inputs.files))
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
        from treereview.treebank.assembly import updated
        from treereview.treebank.file_reader import FileReader

        edited = [n for n, old in enumerate(last["digests"]) if old != digests[n]]
        encoding = encoding_name(self.encoding) if self.encoding else None
        reading = FileReader(
            inputs.only({inputs.files[n] for n in edited}),
            encoding,
            self.input_format,
            self.progress,
        )
        treebank = updated(
            _restore(entry, inputs, ""), reading, self._key(inputs, digests), self.directions
        )
        # A file may have been written to again since it was hashed.
        return treebank if reading.digests == [digests[n] for n in edited] else None

    def _key(self, inputs: Inputs, digests: list[str]) -> str:
        names = list(map(inputs.name, inputs.files))
        asked = sorted(inputs.named), inputs.chosen, self.encoding, self.input_format
        return fingerprint(names, digests, asked, self.directions)

    def _parse(self, inputs: Inputs) -> Treebank:
        # The readers are not imported while the cache has the answer.
        from treereview.treebank.assembly import assemble

        key = partial(self._key, inputs)
        with collector_paused():
            treebank = assemble(
                inputs, self.encoding, self.input_format, self.progress, key, self.directions
            )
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
    origins = {file.origin for file in treebank.files}
    if len(origins) < len(inputs.files):
        inputs = inputs.only(
            {f for f in inputs.files if relative_name(f, inputs.folder) in origins}
        )
    return replace(
        treebank,
        inputs=inputs,
        passed_over=tuple(sorted((*inputs.passed_over, *treebank.passed_over))),
    )


def _entry(treebank: Treebank) -> Entry:
    return {
        **fields(treebank.columns),
        "tree_file": treebank.tree_file,
        "files": [astuple(file) for file in treebank.files],
        "damage": [(file, astuple(skipped)) for file, skipped in treebank.damage],
        "dialect": astuple(treebank.dialect),
        "passed_over": treebank.passed_over,
        "notes": treebank.notes,
    }


def _restore(entry: Entry, inputs: Inputs, key: str) -> Treebank:
    return Treebank(
        inputs,
        tuple(File(*file) for file in entry["files"]),
        Columns(**{name: entry[name] for name in Columns.__dataclass_fields__}),
        entry["tree_file"],
        tuple((file, Damage(*skipped)) for file, skipped in entry["damage"]),
        Dialect.from_values(entry["dialect"]),
        key,
        tuple(PassedOver(*file) for file in entry["passed_over"]),
        tuple(entry["notes"]),
    )
