"""From the paths that a user names to the files of a treebank."""

import glob
import os
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from treereview.errors import TreebankError


@dataclass(frozen=True)
class Inputs:
    root: Path
    """The one file, or the folder that holds them all, as an absolute path."""
    whole: bool
    """Whether the root was named itself, rather than some files in it."""
    files: tuple[Path, ...]
    stamps: tuple[object, ...]
    """For each file, what it looked like before it was read."""

    @property
    def folder(self) -> Path:
        return self.root.parent if self.files == (self.root,) else self.root

    def name(self, file: Path) -> str:
        return file.relative_to(self.folder).as_posix()

    def touched(self, seconds: float) -> Path | None:
        """A file that has been written to or removed since, of those there is time to look at."""
        deadline, first = time.monotonic() + seconds, random.randrange(len(self.files))
        for number in range(first - len(self.files), first):
            if stamp(self.files[number]) != self.stamps[number]:
                return self.files[number]
            if time.monotonic() > deadline:
                break
        return None


def stamp(path: Path) -> object:
    try:
        stat = path.stat()
    except OSError:
        return None
    return stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def find_inputs(paths: Sequence[str]) -> Inputs:
    if not paths:
        raise TreebankError("no treebank was named")
    named = list(dict.fromkeys(match for path in paths for match in _matches(path)))
    files = tuple(sorted({file for path in named for file in _files(path)}))
    root = Path(os.path.commonpath(named))
    return Inputs(root, root in named, files, tuple(map(stamp, files)))


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise TreebankError(f"{path}: {error.strerror}") from None


def _matches(pattern: str) -> list[Path]:
    path = Path(pattern).expanduser()
    found = [path] if path.exists() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    matches = [match.resolve() for match in found]
    if not matches:
        raise TreebankError(f"{pattern}: there is no such file or folder")
    return matches


def _files(path: Path) -> list[Path]:
    return [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
