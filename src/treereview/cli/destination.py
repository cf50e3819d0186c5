"""Where a result goes: to standard output, or to a file that holds neither trees nor verdicts."""

import re
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from treereview.cli.output import warn
from treereview.errors import TreereviewError
from treereview.review import durable
from treereview.review.opening import Opened
from treereview.treebank.formats import FORMATS
from treereview.treebank.passing import ANNOTATIONS, reason_in_name
from treereview.treebank.text import decode, find_encoding, is_binary

_HEAD_BYTES = 1 << 21
_ANNOTATIONS = re.compile(rb'"format"\s*:\s*"treereview-annotations"')
_EARLIER_RESULT = re.compile(rb'\s*(?:diff --git |--- |<!DOCTYPE html>|\{"|"?(?:rule|file)"?[,\t])')
"""A patch, a report or a table. It may quote trees, but it is no treebank."""


def write_result(given: Namespace, opened: Opened, data: bytes) -> None:
    """Write to the file that -o names, whole or not at all, or else to standard output."""
    path: Path | None = given.output
    if path is None or str(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    try:
        if reason := _why_kept(path, opened):
            raise TreereviewError(f"{path} {reason}, so it is left as it is; name another file")
        if path.is_fifo() or path.is_char_device():
            path.write_bytes(data)
        else:
            durable.replace_file(path, data)
    except OSError as error:
        raise TreereviewError(f"cannot write {path}: {durable.explain(error)}") from None
    inputs = opened.ranker.table.treebank.inputs
    is_inside = inputs.whole and inputs.root in durable.real_path(path).parents
    if is_inside and not reason_in_name(path.name) and _has_trees(_as_utf8(data[:_HEAD_BYTES])):
        warn(f"{path} is in the treebank's folder; move it, or it will be read as part of it")


def _why_kept(path: Path, opened: Opened) -> str | None:
    if not path.is_file():
        return None
    for table in (opened.ranker.table, opened.ranker.reference):
        if any(_is_same(path, file) for file in table.treebank.inputs.files):
            return "is a file of the treebank"
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if is_binary(head):
        return "is not text, and may be a packed treebank"
    text = _as_utf8(head)
    is_open = opened.store is not None and _is_same(path, opened.store.path)
    if is_open or reason_in_name(path.name) == ANNOTATIONS or _ANNOTATIONS.search(text):
        return "is an annotation file"
    return "holds trees" if not _EARLIER_RESULT.match(text) and _has_trees(text) else None


def _as_utf8(head: bytes) -> bytes:
    return decode(head, find_encoding(head) or "latin-1").utf8


def _has_trees(text: bytes) -> bool:
    return any(format.recognises(text) for format in FORMATS.values())


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError):
        return path.samefile(other)
    return False
