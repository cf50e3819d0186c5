"""Where a result goes: to standard output, or to a file that holds nothing to be kept."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from treereview.annotations import durable
from treereview.annotations.file import refuse_existing
from treereview.cli.options import SharedOptions
from treereview.cli.output import warn
from treereview.errors import TreereviewError
from treereview.treebank.formats import recognised
from treereview.treebank.inputs.passed_over import is_annotation_file, reason_in_name
from treereview.treebank.inputs.text import decode, find_encoding, is_binary
from treereview.workspace import Workspace

_HEAD_BYTES = 1 << 21
_EARLIER_RESULT = re.compile(rb'\s*(?:diff --git |--- |<!DOCTYPE html>|\{"|"?(?:rule|file)"?[,\t])')
"""A patch, a report or a table. It may quote trees, but it is no treebank."""
_BY_ENDING = {".diff": "patch"}


def format_of(chosen: str | None, output: Path | None, formats: Sequence[str]) -> str:
    """That of --format, or else the one that -o ends in, or else the first of the command's."""
    ending = output.suffix.lower() if output else ""
    by_ending = _BY_ENDING.get(ending, ending[1:])
    return chosen or (by_ending if by_ending in formats else formats[0])


def check_output(
    path: Path | None, options: SharedOptions, *also_read: str, may_be_printed: bool = True
) -> None:
    """Refuse, before the work is done, a file that `write_result` would refuse after it.

    `also_read` are the command's own inputs, where they need be neither trees nor verdicts.
    """
    if path is None or (str(path) == "-" and may_be_printed):
        return
    _check_place(path)
    read = filter(None, (*options.paths, options.scheme, *also_read))
    with _explaining(path):
        if any(_is_same(path, Path(name).expanduser()) for name in read):
            raise _kept(path, "is read by this command")
        if reason := _why_kept(path):
            raise _kept(path, reason)


def check_new(path: Path) -> None:
    """A file that is to hold verdicts never takes another's place."""
    _check_place(path)
    refuse_existing(path)


def _check_place(path: Path) -> None:
    if str(path) == "-":
        raise TreereviewError("name a file in place of -, since standard output is for the summary")
    with _explaining(path):
        if path.is_dir():
            raise TreereviewError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise TreereviewError(f"cannot write {path}: there is no folder {path.parent}")


def _kept(path: Path, reason: str) -> TreereviewError:
    return TreereviewError(f"{path} {reason}, so it is left as it is; name another file")


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TreereviewError(f"cannot write {path}: {durable.explain(error)}") from None


def write_result(path: Path | None, workspace: Workspace, data: bytes) -> None:
    """Write to the file that -o names, whole or not at all, or else to standard output."""
    if path is None or str(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    with _explaining(path):
        if reason := _why_in_use(path, workspace) or _why_kept(path):
            raise _kept(path, reason)
        if path.is_fifo() or path.is_char_device():
            with suppress(BrokenPipeError):  # Its reader has had enough.
                path.write_bytes(data)
        else:
            durable.replace_file(path, data)
    inputs = workspace.table.treebank.inputs
    is_inside = inputs.whole and inputs.root in durable.real_path(path).parents
    if is_inside and not reason_in_name(path.name) and _has_trees(_as_utf8(data[:_HEAD_BYTES])):
        warn(f"{path} is in the treebank's folder; move it, or it will be read as part of it")


def _why_in_use(path: Path, workspace: Workspace) -> str | None:
    if not path.is_file():
        return None
    for treebank in workspace.treebanks:
        if any(_is_same(path, file) for file in treebank.inputs.files):
            return "is a file of the treebank"
    return (
        "is an annotation file"
        if workspace.store and _is_same(path, workspace.store.path)
        else None
    )


def _why_kept(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if is_binary(head):
        return "is not text, and may be a packed treebank"
    if is_annotation_file(path):
        return "is an annotation file"
    text = _as_utf8(head)
    return "holds trees" if not _EARLIER_RESULT.match(text) and _has_trees(text) else None


def _as_utf8(head: bytes) -> bytes:
    return decode(head, find_encoding(head) or "latin-1").utf8


def _has_trees(text: bytes) -> bool:
    return recognised(text) is not None


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError):
        return path.samefile(other)
    return False
