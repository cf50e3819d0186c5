"""Make one treebank of the files that were parsed, or say why none can be made."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unicodedata import is_normalized, normalize

import numpy as np

from treereview.errors import TreebankError
from treereview.progress import Progress
from treereview.treebank.columns import Columns
from treereview.treebank.copies import Selection
from treereview.treebank.file_reader import FileReader, ReadFile
from treereview.treebank.formats import by_precedence
from treereview.treebank.formats.brackets.nodes import UNTAGGED
from treereview.treebank.inputs import passed_over as passing
from treereview.treebank.inputs.passed_over import PassedOver
from treereview.treebank.inputs.paths import Inputs
from treereview.treebank.inputs.text import encoding_name
from treereview.treebank.labels import Notation
from treereview.treebank.lemmas import cut_lemmas, lemma_mark
from treereview.treebank.treebank import Treebank
from treereview.wording import listed


def assemble(
    inputs: Inputs,
    encoding: str | None,
    input_format: str | None,
    progress: Progress | None,
    key: Callable[[list[str]], str],
) -> Treebank:
    """`key` makes the fingerprint from the digests of the files."""

    def parse(forcing: bool) -> FileReader:
        known = encoding_name(encoding) if encoding else None
        parsing = FileReader(inputs, known, input_format, progress, forcing)
        parsing.run()
        return parsing

    parsing = parse(forcing=len(inputs.named) == 1)
    if input_format and len(inputs.named) > 1 and not parsing.parsed:
        parsing = parse(forcing=True)
    for passed in parsing.passed_over:
        if passed.is_fault and passed.name in inputs.named:
            raise TreebankError(f"{inputs.address(passed.name)}: {passed.reason}")
    choice = Selection.among(parsing.parsed)
    kept = choice.kept
    if not any(parsed.trees for parsed in kept):
        raise _nothing_left(inputs, kept, [*inputs.passed_over, *parsing.passed_over])
    parts = [part for parsed in kept for part in parsed.parts]
    columns = composed(Columns.concatenate(parts))
    lemmas = lemma_mark(columns)
    return Treebank(
        inputs,
        tuple(parsed.file for parsed in kept),
        cut_lemmas(columns, lemmas),
        np.repeat(np.arange(len(kept)), [parsed.trees for parsed in kept]),
        tuple((file, skipped) for file, p in enumerate(kept) for skipped in p.damage),
        Notation.detect(columns),
        key(parsing.digests),
        (*parsing.passed_over, *choice.passed_over),
        (*_notes(inputs, kept), *parsing.notes, *choice.notes),
        lemmas,
    )


def composed(columns: Columns) -> Columns:
    """Accents in one form, whatever the format and however a file writes them."""
    if all(is_normalized("NFC", "\n".join(texts)) for texts in (columns.labels, columns.words)):
        return columns
    labels, words = ([normalize("NFC", t) for t in ts] for ts in (columns.labels, columns.words))
    return Columns.concatenate([replace(columns, labels=labels, words=words)])


def _notes(inputs: Inputs, kept: list[ReadFile]) -> list[str]:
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


def _nothing_left(inputs: Inputs, kept: list[ReadFile], passed: list[PassedOver]) -> TreebankError:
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
            f"({', '.join(by_precedence())})",
        }.get(passed[0].reason, f"no trees were found: this file is {passed[0].reason}")
        return TreebankError(f"{root}: {cause}")
    why = f"Passed over {passing.summary(passed)}" if passed else "The folder is empty"
    advice = f". {UNTAGGED[0].upper()}{UNTAGGED[1:]}" * (passing.NO_TAGS in reasons)
    return TreebankError(f"{root}: no trees were found. {why}{advice}")
