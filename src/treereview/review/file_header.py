"""The header of an annotation file, from and to JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from treereview.review.file_syntax import ContentError, listed, optional, quoted, required, unknown
from treereview.review.verdicts import Header, TreebankRecord

FORMAT = "treereview-annotations"
VERSION = 1
LISTS = ("verdicts", "occurrences")
HEADER_KEYS = ("format", "version", "annotator", "labels", "empties", "scheme", "score", "treebank")
TREEBANK_KEYS = ("name", "path", "relative", "whole", "trees", "sketch")


def header_from_json(values: Mapping[str, Any]) -> Header:
    """Read the top-level values other than the lists of entries."""
    _check_format(values)
    for key in LISTS:
        listed(values, key, dict)  # it is among these values only if it is not a list
    return Header(
        annotator=optional(values, "annotator", str, ""),
        labels=_choice(values, "labels", "bare", "function"),
        empties=_choice(values, "empties", "keep", "drop"),
        scheme=optional(values, "scheme", str, "") or None,
        score=optional(values, "score", str, "") or None,
        treebank=_treebank(values),
        extra=unknown(values, HEADER_KEYS + LISTS),
    )


def _check_format(values: Mapping[str, Any]) -> None:
    if values.get("format") != FORMAT:
        cause = f'this is not a treereview annotation file (its "format" is not "{FORMAT}")'
        raise ContentError(cause, key="format")
    version = required(values, "version", int)
    if version > VERSION:
        raise ContentError(
            f"a newer treereview wrote this file (format version {version}, and this one reads"
            f" version {VERSION}); upgrade treereview to open it",
            key="version",
        )
    if version < 1:
        raise ContentError(f"there is no format version {version}", key="version")


def _choice(values: Mapping[str, Any], key: str, default: str, other: str) -> str:
    value = optional(values, key, str, default)
    if value not in (default, other):
        cause = f'"{key}" should be "{default}" or "{other}", not {quoted(value)}'
        raise ContentError(cause, key=key)
    return value


def _treebank(values: Mapping[str, Any]) -> TreebankRecord | None:
    if values.get("treebank") is None:
        return None
    record = required(values, "treebank", dict)
    try:
        return TreebankRecord(
            name=optional(record, "name", str, ""),
            path=optional(record, "path", str, ""),
            relative=optional(record, "relative", str, ""),
            whole=optional(record, "whole", bool, True),
            trees=optional(record, "trees", int, 0),
            sketch=listed(record, "sketch", str),
            extra=unknown(record, TREEBANK_KEYS),
        )
    except ContentError as error:
        raise ContentError(f'in "treebank", {error}', key="treebank") from None


def header_to_json(header: Header) -> dict[str, Any]:
    """The top-level values, in the order in which they are written."""
    values: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "annotator": header.annotator,
        "labels": header.labels,
        "empties": header.empties,
    }
    if header.scheme:
        values["scheme"] = header.scheme
    if header.score:
        values["score"] = header.score
    if record := header.treebank:
        known = {key: getattr(record, key) for key in TREEBANK_KEYS}
        values["treebank"] = known | unknown(record.extra, TREEBANK_KEYS)
    return values | unknown(header.extra, HEADER_KEYS + LISTS)
