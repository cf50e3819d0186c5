"""Read the files that a user names into one treebank, or fetch it from the cache."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from unicodedata import is_normalized, normalize

import numpy as np

from treereview.errors import TreebankError
from treereview.treebank import passing
from treereview.treebank.cache import Cache, Entry, fields, fingerprint
from treereview.treebank.columns import Columns, Damage
from treereview.treebank.copies import Choice
from treereview.treebank.formats import FORMATS
from treereview.treebank.formats.brackets.nodes import UNTAGGED
from treereview.treebank.labels import Notation
from treereview.treebank.lemmas import without_lemmas
from treereview.treebank.parsing import Parsed, Parsing, Progress
from treereview.treebank.passing import PassedOver
from treereview.treebank.sources import Inputs, find_inputs
from treereview.treebank.text import encoding_name
from treereview.treebank.treebank import File, Treebank, digest
from treereview.wording import listed

__all__ = ["Progress", "Reader"]


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    cache: Cache = field(default_factory=Cache)
    progress: Progress | None = None
    input_format: str | None = None
    standard_input: bool = True
    """Whether "-" may be named."""

    def read(self, paths: Sequence[str]) -> Treebank:
        if self.input_format and self.input_format not in FORMATS:
            raise TreebankError(
                f'"{self.input_format}" is not a format; the formats are {", ".join(FORMATS)}'
            )
        inputs = find_inputs(paths, standard_input=self.standard_input)
        if self.cache.enabled:
            key = self._key(inputs, [_digest(inputs, path) for path in inputs.files])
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
        parsing = self._parsing(inputs, forcing=len(inputs.named) == 1)
        if self.input_format and len(inputs.named) > 1 and not parsing.parsed:
            parsing = self._parsing(inputs, forcing=True)
        for passed in parsing.passed_over:
            if passed.is_fault and passed.name in inputs.named:
                raise TreebankError(f"{inputs.address(passed.name)}: {passed.reason}")
        choice = Choice.among(parsing.parsed)
        kept = choice.kept
        if not any(parsed.trees for parsed in kept):
            raise _nothing_left(inputs, kept, [*inputs.passed_over, *parsing.passed_over])
        parts = [part for parsed in kept for part in parsed.parts]
        columns = without_lemmas(_composed(Columns.concatenate(parts)))
        return Treebank(
            inputs,
            tuple(parsed.file for parsed in kept),
            columns,
            np.repeat(np.arange(len(kept)), [parsed.trees for parsed in kept]),
            tuple((file, skipped) for file, p in enumerate(kept) for skipped in p.damage),
            Notation.detect(columns),
            self._key(inputs, parsing.digests),
            (*parsing.passed_over, *choice.passed_over),
            (*_notes(inputs, kept), *parsing.notes, *choice.notes),
        )

    def _parsing(self, inputs: Inputs, forcing: bool) -> Parsing:
        encoding = encoding_name(self.encoding) if self.encoding else None
        parsing = Parsing(inputs, encoding, self.input_format, self.progress, forcing)
        parsing.run()
        return parsing


def _digest(inputs: Inputs, path: Path) -> str:
    try:
        return digest(inputs.read(path))
    except TreebankError as error:
        return str(error)


def _composed(columns: Columns) -> Columns:
    """Accents in one form, whatever the format and however a file writes them."""
    if all(is_normalized("NFC", "\n".join(texts)) for texts in (columns.labels, columns.words)):
        return columns
    labels, words = ([normalize("NFC", t) for t in ts] for ts in (columns.labels, columns.words))
    return Columns.concatenate([replace(columns, labels=labels, words=words)])


def _notes(inputs: Inputs, kept: list[Parsed]) -> list[str]:
    guessed: dict[str, list[str]] = {}
    notes = []
    for file in (parsed.file for parsed in kept):
        if file.guessed:
            guessed.setdefault(file.encoding, []).append(file.name)
        if len(inputs.named) > 1 and (looks := passing.reason_in_name(Path(file.name).name)):
            notes.append(f"{file.name} seems to be {looks}, but is counted since it was named")
    return notes + [
        f"the encoding of {listed(names, most=2)} is a guess: {page}. "
        "If the words look wrong, name the --encoding"
        for page, names in guessed.items()
    ]


def _nothing_left(inputs: Inputs, kept: list[Parsed], passed: list[PassedOver]) -> TreebankError:
    root = inputs.address(str(inputs.root))
    causes = [f"{p.file.name}:{d.line}: {d.message}" for p in kept for d in p.damage]
    if causes:
        more = f"; and {len(causes) - 3:,} more" * (len(causes) > 3)
        return TreebankError(f"{root}: every tree is damaged. {'; '.join(causes[:3])}{more}")
    reasons = {file.reason for file in passed}
    if len(passed) == 1 and passed[0].name in inputs.named:
        cause = {
            passing.NO_TAGS: UNTAGGED,
            passing.NO_TREES: "no trees were found",
            passing.UNKNOWN: f"no trees were found: this file is {passing.UNKNOWN} "
            f"({', '.join(FORMATS)})",
        }.get(passed[0].reason, f"no trees were found: this file is {passed[0].reason}")
        return TreebankError(f"{root}: {cause}")
    why = f"Passed over {passing.summary(passed)}" if passed else "The folder is empty"
    advice = f". {UNTAGGED[0].upper()}{UNTAGGED[1:]}" * (passing.NO_TAGS in reasons)
    return TreebankError(f"{root}: no trees were found. {why}{advice}")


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
