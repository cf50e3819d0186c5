"""Results kept between runs, as plain arrays.

An entry's name is a hash of everything that went into it: the files' bytes, the options and
the program's own code. So an entry is never stale, only unused, and the least recently used
ones go when the cache is over its cap. Whatever goes wrong here costs time and nothing else.
"""

import contextlib
import dataclasses
import hashlib
import json
import math
import os
import tempfile
import time
import zlib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

Entry = Mapping[str, Any]
"""Arrays, and values that JSON can hold."""

DEFAULT_CAP_MB = 1024
_ALIGNMENT = 8


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def fields(value: Any) -> dict[str, Any]:
    """A dataclass of arrays and lists as an entry."""
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}


@cache
def _code_stamp() -> str:
    stamps = []
    for folder, subfolders, names in os.walk(Path(__file__).parents[1]):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__", "sample_data"})
        stats = (os.stat(f"{folder}/{name}") for name in sorted(names))  # noqa: PTH116
        stamps += [(stat.st_size, stat.st_mtime_ns) for stat in stats]
    return fingerprint(stamps)


class Cache:
    def __init__(self, enabled: bool = True) -> None:
        self.folder = user_cache_path("treereview", appauthor=False)
        cap = os.environ.get("TREEREVIEW_CACHE_MB", "")
        self.cap = (int(cap) if cap.isdecimal() else DEFAULT_CAP_MB) << 20
        self.enabled = enabled and self.cap > 0

    def remember(self, key: str, compute: Callable[[], Entry]) -> Entry:
        entry = self.load(key)
        if entry is None:
            entry = compute()
            self.store(key, entry)
        return entry

    def load(self, key: str) -> Entry | None:
        if not self.enabled:
            return None
        try:
            path = self._path(key)
            entry = _unpack(np.fromfile(path, np.uint8).data, path.name)
        except (OSError, ValueError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return entry

    def store(self, key: str, entry: Entry) -> None:
        if not self.enabled:
            return
        path = self._path(key)
        pieces = _pack(entry, path.name)
        size = sum(map(len, pieces))
        with contextlib.suppress(OSError):
            # Treebanks are often licensed to one person, so the folder is private.
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._evict(max(self.cap - size, 0) if size <= self.cap else self.cap)
            if size <= self.cap:
                self._write(path, pieces)

    def _path(self, key: str) -> Path:
        return self.folder / f"{fingerprint(_code_stamp(), key)}.columns"

    def _write(self, path: Path, pieces: list[memoryview]) -> None:
        descriptor, temporary = tempfile.mkstemp(".partial", dir=self.folder)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.writelines(pieces)
            Path(temporary).replace(path)
        finally:
            Path(temporary).unlink(missing_ok=True)

    def _evict(self, room: int) -> None:
        for partial in self.folder.glob("*.partial"):
            if partial.stat().st_mtime < time.time() - 600:
                partial.unlink()
        entries = [(path.stat(), path) for path in self.folder.glob("*.columns")]
        for stat, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
            room -= stat.st_size
            if room < 0:
                path.unlink(missing_ok=True)


def _is_texts(value: object) -> bool:
    """Whether a value is a long list of texts, which is quicker to split than to parse."""
    return isinstance(value, list) and len(value) > 1000 and set(map(type, value)) == {str}


def _pack(entry: Entry, name: str) -> list[memoryview]:
    """The length of some JSON that describes the arrays, the JSON, their bytes, and a checksum."""
    arrays = {k: np.ascontiguousarray(v) for k, v in entry.items() if isinstance(v, np.ndarray)}
    texts = []
    for key, value in entry.items():
        if _is_texts(value) and (joined := "\0".join(value)).count("\0") == len(value) - 1:
            arrays[key] = np.frombuffer(joined.encode("utf-8", "surrogatepass"), np.uint8)
            texts.append(key)
    values = {k: v for k, v in entry.items() if k not in arrays}
    shapes = [(k, array.dtype.str, array.shape) for k, array in arrays.items()]
    header = json.dumps([name, shapes, texts, values]).encode()
    body = [array.reshape(-1).view(np.uint8).data for array in arrays.values()]
    pieces: list[memoryview] = []
    for piece in [memoryview(len(header).to_bytes(_ALIGNMENT)), memoryview(header), *body]:
        pieces += [piece, memoryview(bytes(-len(piece) % _ALIGNMENT))]
    checksum = 0
    for piece in pieces:
        checksum = zlib.crc32(piece, checksum)
    return [*pieces, memoryview(checksum.to_bytes(4))]


def _unpack(data: memoryview, name: str) -> Entry:
    if len(data) <= _ALIGNMENT or zlib.crc32(data[:-4]).to_bytes(4) != data[-4:]:
        raise ValueError("the entry is damaged")
    offset = _ALIGNMENT + int.from_bytes(data[:_ALIGNMENT])
    written_as, shapes, texts, entry = json.loads(bytes(data[_ALIGNMENT:offset]))
    if written_as != name:
        raise ValueError("the entry is another's")
    for key, dtype, shape in shapes:
        offset += -offset % _ALIGNMENT
        array = np.frombuffer(data.toreadonly(), dtype, math.prod(shape), offset).reshape(shape)
        entry[key] = (
            str(array.data, "utf-8", "surrogatepass").split("\0") if key in texts else array
        )
        offset += array.nbytes
    return dict(entry)
