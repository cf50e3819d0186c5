"""How a store's header relates to the header of a file on disk."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from treereview.grammar.rule import Rule
from treereview.review.durable import real_path
from treereview.review.verdicts import Header

# One for each value of `_identity`.
MISMATCHES = (
    "it was made with --labels {}",
    "it was made with --empties {}",
    "it holds the verdicts of another annotator, {}",
    "it holds verdicts on another treebank, {}",
)


def mismatch(found: Header, mine: Header, accepted: Header | None = None) -> str:
    """Why the header found belongs to another review, or "" if it does not.

    `accepted` is the header that the file had before, whose differences are already known.
    """
    rows = zip(
        MISMATCHES, _identity(found), _identity(mine), _identity(accepted or mine), strict=True
    )
    for message, theirs, ours, known in rows:
        if theirs and ours and theirs not in (ours, known):
            return message.format(theirs)
    drawn = _drawn(found)
    if drawn and _drawn(mine) and drawn not in (_drawn(mine), _drawn(accepted or mine)):
        return "it holds another sample"
    return ""


def _identity(header: Header) -> list[str]:
    path = header.treebank.path if header.treebank else ""
    return [normalize("NFC", v) for v in (header.labels, header.empties, header.annotator, path)]


def _drawn(header: Header) -> set[Rule]:
    return {sampled.rule for sampled in header.sample.rules} if header.sample else set()


def with_unknown_keys(header: Header, saved: Header) -> Header:
    """Add what only the saved header knows."""
    record = header.treebank or saved.treebank
    if record and saved.treebank:
        record = replace(record, extra={**record.extra, **saved.treebank.extra})
    return replace(
        header,
        annotator=header.annotator or saved.annotator,
        treebank=record,
        extra={**header.extra, **saved.extra},
        encoding=header.encoding or saved.encoding,
        input_format=header.input_format or saved.input_format,
        sample=header.sample or saved.sample,
        merged_from=header.merged_from or saved.merged_from,
        queue=saved.queue or header.queue,
    )


def moved_to(header: Header, path: Path) -> Header:
    """The header for a file at another path, from where the way to the treebank differs."""
    record = header.treebank
    if not record or not record.path:
        return header
    try:
        relative = Path(os.path.relpath(record.path, real_path(path).parent)).as_posix()
    except (ValueError, OSError):  # another drive, or the current folder is gone
        relative = ""
    return replace(header, treebank=replace(record, relative=relative))
