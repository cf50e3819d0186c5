"""Read the files that a user names into one treebank, or fetch it from the cache."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from pathlib import Path

from treereview.errors import TreebankError
from treereview.progress import Progress
from treereview.treebank.cache import Cache, Entry, fields, fingerprint
from treereview.treebank.columns import Columns, Damage
from treereview.treebank.format_names import FORMAT_NAMES
from treereview.treebank.labels import Notation
from treereview.treebank.passing import PassedOver
from treereview.treebank.sources import Inputs, find_inputs
from treereview.treebank.treebank import File, Treebank, digest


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
        if self.cache.enabled:
            with ThreadPoolExecutor(2) as pool:
                # A thread that waits on a pipe could not be interrupted.
                digests = (map if inputs.pipes else pool.map)(
                    partial(_digest, inputs), inputs.files
                )
                key = self._key(inputs, list(digests))
            if entry := self.cache.load(key):
                return _completed(_restore(entry, inputs, key))
        treebank = self._parse(inputs)
        self.cache.store(treebank.fingerprint, _entry(treebank))
        return _completed(treebank)

    def _key(self, inputs: Inputs, digests: list[str]) -> str:
        names = list(map(inputs.name, inputs.files))
        asked = sorted(inputs.named), inputs.chosen, self.encoding, self.input_format
        return fingerprint(names, digests, asked)

    def _parse(self, inputs: Inputs) -> Treebank:
        # The readers are not imported while the cache has the answer.
        from treereview.treebank.assembling import assemble

        return assemble(
            inputs, self.encoding, self.input_format, self.progress, partial(self._key, inputs)
        )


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
    )
