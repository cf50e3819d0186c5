"""Compressed files and archives, known by their first bytes and unpacked in memory."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import IO

from treereview.errors import TreebankError
from treereview.treebank import limits
from treereview.treebank.inputs.passed_over import PassedOver, printable, reason_in_name

_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"),
    "lzma": re.compile(rb"\xfd7zXZ\0"),
}
"""By the module that reads each."""
_ZIP = re.compile(rb"PK(?:\x03\x04|\x05\x06)")
_TAR = re.compile(rb".{257}ustar(?:\x0000|  \0)|[^\0].{98}\0.{48}[ 0-7]{6}\0 ", re.S)
_OTHER_PACKINGS = {
    b"7z\xbc\xaf": "7-Zip",
    b"Rar!\x1a": "RAR",
    b"\x28\xb5\x2f\xfd": "Zstandard",
    b"\x1f\x9d": "compress",
}
_ENDINGS = re.compile(r"(?i)(?:\.(?:gz|bz2|xz|zip|tar|tgz|tbz2?|txz))+\Z")
_CHUNK = 1 << 22


@dataclass(frozen=True)
class Member:
    name: str
    """Like bank.zip/wsj/1.mrg. What a compressed file holds has that file's name."""
    data: bytes
    packed: bool


class _OverLimitError(TreebankError):
    pass


def without_packing(name: str) -> str:
    """
    >>> without_packing("a.mrg.GZ"), without_packing("bank.tar.xz")
    ('a.mrg', 'bank')
    """
    return _ENDINGS.sub("", name)


def unpack(name: str, data: bytes, chosen: tuple[str, ...] = ()) -> list[Member | PassedOver]:
    """The files in a file: itself, if it is not packed.

    `chosen` are the names of the only members, or folders of members, that are wanted.
    """
    return _Unpacking(_allowance(len(data)), chosen).open(name, data, 0)


def _allowance(packed_bytes: int) -> int:
    by_ratio = max(limits.UNPACKED_AT_ANY_RATIO, limits.UNPACKED_RATIO * packed_bytes)
    return min(by_ratio, limits.UNPACKED_BYTES)


_Entries = Iterator[tuple[str, Callable[[], bytes]]]
"""The path of each file in an archive, and the way to its bytes."""


@dataclass
class _Unpacking:
    room: int
    chosen: tuple[str, ...]

    def open(self, name: str, data: bytes, depth: int) -> list[Member | PassedOver]:
        if depth > limits.PACKING_DEPTH:
            raise _OverLimitError(limits.TOO_PACKED)
        for module, magic in _COMPRESSIONS.items():
            if magic.match(data):
                source = io.BytesIO(data)
                inner = self._drain(partial(import_module(module).open, source), source.tell)
                return self.open(name, inner, depth + 1)
        if _ZIP.match(data):
            return self._members(name, self._zip(data), depth + 1)
        if _TAR.match(data):
            return self._members(name, self._tar(data), depth + 1)
        for start, program in _OTHER_PACKINGS.items():
            if data.startswith(start):
                raise TreebankError(f"it is packed with {program}; unpack it first")
        return [Member(name, data, depth > 0)]

    def _members(self, archive: str, entries: _Entries, depth: int) -> list[Member | PassedOver]:
        # A later member of the same name is an update, and replaces the earlier one.
        found: dict[str, list[Member | PassedOver]] = {}
        for path, read in entries:
            parts = [part for part in re.split(r"[/\\]", path) if part not in ("", ".", "..")]
            name = "/".join([archive, *map(printable, parts)])
            if not self._is_wanted(name):
                continue
            if passed := self._passed_by_name(archive, name):
                found[passed.name] = [passed]
                continue
            try:
                found[name] = self.open(name, read(), depth)
            except _OverLimitError:
                raise
            except TreebankError as error:
                found[name] = [PassedOver.fault(name, error)]
        return [member for name in sorted(found, key=_parts) for member in found[name]]

    def _is_wanted(self, name: str) -> bool:
        return not self.chosen or any(
            f"{name}/".startswith(f"{part}/") or part.startswith(f"{name}/") for part in self.chosen
        )

    def _passed_by_name(self, archive: str, name: str) -> PassedOver | None:
        parts = _parts(name)
        for length in range(len(_parts(archive)) + 1, len(parts) + 1):
            reason = reason_in_name(without_packing(parts[length - 1]), length < len(parts))
            if reason and "/".join(parts[:length]) not in self.chosen:
                return PassedOver("/".join(parts[:length]), reason)
        return None

    def _zip(self, data: bytes) -> _Entries:
        import stat
        import zipfile

        def read(entry: zipfile.ZipInfo) -> bytes:
            if entry.flag_bits & 1:
                raise TreebankError("it is encrypted; unpack the archive with its password first")
            if entry.file_size > min(self.room, _allowance(entry.compress_size)):
                raise _OverLimitError(limits.TOO_BIG)
            return self._drain(partial(archive.open, entry))

        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise TreebankError("this zip archive is cut off or damaged") from None
        for entry in archive.infolist():
            if not entry.filename.endswith("/") and not stat.S_ISLNK(entry.external_attr >> 16):
                yield entry.filename, partial(read, entry)

    def _tar(self, data: bytes) -> _Entries:
        import tarfile

        def read(entry: tarfile.TarInfo) -> bytes:
            if entry.issparse():
                return self._drain(lambda: archive.extractfile(entry) or io.BytesIO())
            return data[entry.offset_data : entry.offset_data + entry.size]

        damaged = TreebankError("this tar archive is cut off or damaged")
        try:
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
                yield from ((e.name, partial(read, e)) for e in archive if e.isfile())
                # tarfile stops without a word at a header that is missing or damaged.
                end = data[archive.offset :]
        except (tarfile.TarError, ValueError):
            raise damaged from None
        if not end or end.strip(b"\0"):
            raise damaged

    def _drain(
        self, opener: Callable[[], IO[bytes]], used: Callable[[], int] | None = None
    ) -> bytes:
        """`used` tells how many packed bytes have been read, so that a refusal can come early."""
        unpacked = io.BytesIO()
        try:
            with opener() as stream:
                while self.room >= 0 and (chunk := stream.read(_CHUNK)):
                    self.room -= unpacked.write(chunk)
                    if used and unpacked.tell() > _allowance(used()):
                        self.room = -1
        except NotImplementedError:
            raise TreebankError("it is compressed in an unusual way; unpack it first") from None
        except MemoryError:
            raise
        except Exception as error:  # Each library has several errors of its own for bad data.
            raise TreebankError("its compressed data is cut off or damaged") from error
        if self.room < 0:
            raise _OverLimitError(limits.TOO_BIG)
        return unpacked.getvalue()


def _parts(name: str) -> list[str]:
    return name.split("/")
