"""The files of a folder and its subfolders, each once."""

import errno
import os
import stat
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from treereview.treebank.containers import without_packing
from treereview.treebank.passing import PassedOver, printable, reason_in_name

NOT_A_FILE = "not an ordinary file"


def explain(error: OSError, path: Path) -> str:
    if error.errno == errno.ELOOP:
        return "it is a link that leads round in a loop"
    if error.errno == errno.ENOENT and os.path.islink(path):  # noqa: PTH114
        return "it is a link to a file that is not there"
    return error.strerror or str(error)


@dataclass
class Walk:
    """Links are followed last, so that a file goes by its own name if it has one."""

    folder: Path
    """Names are relative to this."""
    files: list[Path] = field(default_factory=list)
    passed_over: list[PassedOver] = field(default_factory=list)
    _seen: dict[object, Path] = field(default_factory=dict)
    _waiting: deque[Path] = field(default_factory=deque)

    def name(self, path: Path) -> str:
        return printable(path.relative_to(self.folder).as_posix())

    def add(self, paths: list[Path]) -> None:
        self._waiting.extend(paths)
        while self._waiting:
            path = self._waiting.popleft()
            try:
                self._visit(path)
            except OSError as error:
                self.passed_over.append(PassedOver.fault(self.name(path), explain(error, path)))

    def passes_by_name(self, path: Path) -> bool:
        reason = reason_in_name(without_packing(path.name))
        if reason and os.path.isdir(path):  # noqa: PTH112
            reason = reason_in_name(path.name, is_folder=True)
        if reason:
            self._pass(path, reason)
        return bool(reason)

    def _pass(self, path: Path, reason: str) -> None:
        self.passed_over.append(PassedOver(self.name(path), reason))

    def _visit(self, path: Path) -> None:
        status = path.stat()
        # Some network disks give every file the number 0.
        identity = (status.st_dev, status.st_ino) if status.st_ino else path.resolve()
        if first := self._seen.get(identity):
            if first != path:
                self._pass(path, f"another name for {self.name(first)}")
            return
        self._seen[identity] = path
        if stat.S_ISREG(status.st_mode):
            self.files.append(path)
        elif not stat.S_ISDIR(status.st_mode):
            self._pass(path, NOT_A_FILE)
        elif path.is_symlink() and path.parent.resolve().is_relative_to(path.resolve()):
            self._pass(path, "a link to a folder that holds it")
        else:
            self._enter(path)

    def _enter(self, folder: Path) -> None:
        with os.scandir(folder) as listing:
            entries = sorted((entry.name, entry.is_symlink()) for entry in listing)
        own: list[Path] = []
        for name, is_link in entries:
            if not self.passes_by_name(path := folder / name):
                (self._waiting if is_link else own).append(path)
        self._waiting.extendleft(reversed(own))
