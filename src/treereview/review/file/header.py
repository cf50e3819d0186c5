"""The header of an annotation file, from and to JSON."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from treereview.review.file.queue import queue_from_json
from treereview.review.file.sample import sample_from_json
from treereview.review.file.syntax import ContentError, listed, optional, quoted, required, unknown
from treereview.review.verdicts import Header, TreebankRecord

Part = TypeVar("Part")

FORMAT = "treereview-annotations"
VERSION = 1
LISTS = ("verdicts", "occurrences")
OPTIONAL_SETTINGS = ("scheme", "score", "encoding", "input_format")
HEADER_KEYS = (
    *("format", "version", "annotator", "merged_from", "labels", "empties"),
    *OPTIONAL_SETTINGS,
    *("treebank", "sample", "queue"),
)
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
        treebank=_part(values, "treebank", _treebank),
        extra=unknown(values, HEADER_KEYS + LISTS),
        encoding=optional(values, "encoding", str, "") or None,
        input_format=optional(values, "input_format", str, "") or None,
        sample=_part(values, "sample", sample_from_json),
        merged_from=listed(values, "merged_from", str),
        queue=_part(values, "queue", queue_from_json),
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


def _treebank(record: Mapping[str, Any]) -> TreebankRecord:
    return TreebankRecord(
        name=optional(record, "name", str, ""),
        path=optional(record, "path", str, ""),
        relative=optional(record, "relative", str, ""),
        whole=optional(record, "whole", bool, True),
        trees=optional(record, "trees", int, 0),
        sketch=listed(record, "sketch", str),
        extra=unknown(record, TREEBANK_KEYS),
    )


def _part(
    values: Mapping[str, Any], key: str, read: Callable[[dict[str, Any]], Part]
) -> Part | None:
    if values.get(key) is None:
        return None
    part = required(values, key, dict)
    try:
        return read(part)
    except ContentError as error:
        raise ContentError(f'in "{key}", {error}', key=key) from None


def header_to_json(header: Header) -> dict[str, Any]:
    """The top-level values that take one line each, in the order in which they are written."""
    values: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "annotator": header.annotator,
        "labels": header.labels,
        "empties": header.empties,
    }
    values |= {key: value for key in OPTIONAL_SETTINGS if (value := getattr(header, key))}
    if header.merged_from:
        values["merged_from"] = list(header.merged_from)
    if record := header.treebank:
        known = {key: getattr(record, key) for key in TREEBANK_KEYS}
        values["treebank"] = known | unknown(record.extra, TREEBANK_KEYS)
    return values | unknown(header.extra, HEADER_KEYS + LISTS)
