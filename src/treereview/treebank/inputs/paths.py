"""From the paths that a user names to the files of a treebank: folders, globs and named corpora."""

import errno
import glob
import os
import random
import stat
import sys
import time
from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path

from treereview.errors import TreebankError
from treereview.treebank.inputs.archives import Member, unpack, without_packing
from treereview.treebank.inputs.passed_over import (
    ANNOTATIONS,
    PassedOver,
    is_annotation_file,
    printable,
    reason_in_name,
)
from treereview.treebank.inputs.pipes import read_pipe, read_standard_input
from treereview.treebank.inputs.samples import names_sample, sample_name, sample_treebank

NOT_A_FILE = "not an ordinary file"

_NLTK = "nltk:"
STANDARD_INPUT = "standard input"


def explain(error: OSError, path: Path) -> str:
    if error.errno == errno.ELOOP:
        return "it is a link that leads round in a loop"
    if error.errno == errno.ENOENT and os.path.islink(path):  # noqa: PTH114
        return "it is a link to a file that is not there"
    return error.strerror or str(error)


def relative_name(path: Path, folder: Path) -> str:
    """For a path in the folder. `Path.relative_to` takes as long as reading a small file."""
    return "/".join(path.parts[len(folder.parts) :]) or "."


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
        return printable(relative_name(path, self.folder))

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


@dataclass(frozen=True)
class Inputs:
    root: Path
    """The one file, or the folder that holds them all, as an absolute path."""
    whole: bool
    """Whether the root was named itself, rather than some files in it, and is no pipe."""
    folder: Path
    """The folder on disk that names are relative to."""
    files: tuple[Path, ...]
    stamps: tuple[object, ...]
    """For each file, what it looked like before it was read."""
    named: frozenset[str]
    """The files that the user named one by one, rather than by a folder or a pattern."""
    chosen: tuple[str, ...]
    """The parts of archives that were named, like bank.zip/wsj."""
    passed_over: tuple[PassedOver, ...]
    """Files that were not even opened."""
    pipes: frozenset[Path]
    by_sample_name: bool = False
    """Whether a path was given as sample:NAME, so that its files are called so too."""
    _piped: dict[Path, bytes | str] = field(default_factory=dict, repr=False, compare=False)
    """What each pipe held, or why it held nothing."""

    def name(self, file: Path) -> str:
        return printable(relative_name(file, self.folder))

    def address(self, name: str) -> str:
        """A file's path as the user would type it here."""
        path = self.folder / name
        if self.by_sample_name and (shipped := sample_name(path)):
            return printable(shipped)
        return printable(os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path))

    def read(self, file: Path) -> bytes:
        """The error gives the cause, without the file's name."""
        if file not in self.pipes:
            try:
                return file.read_bytes()
            except OSError as error:
                raise TreebankError(explain(error, file)) from None
        if file not in self._piped:
            try:
                is_standard = file.name == STANDARD_INPUT
                self._piped[file] = read_standard_input() if is_standard else read_pipe(file)
            except (OSError, TreebankError) as error:
                self._piped[file] = getattr(error, "strerror", None) or str(error)
        held = self._piped[file]
        if isinstance(held, str):
            raise TreebankError(held)
        return held

    def unpack(self, file: Path, data: bytes) -> list[Member | PassedOver]:
        """What is wanted of a file's content."""
        name = self.name(file)
        chosen = tuple(part for part in self.chosen if part.startswith(f"{name}/"))
        members = unpack(name, data, chosen)
        for part in chosen:
            if not any(f"{member.name}/".startswith(f"{part}/") for member in members):
                raise TreebankError(f"there is no {part.removeprefix(f'{name}/')} in it")
        return members

    def only(self, files: Collection[Path]) -> "Inputs":
        kept = [number for number, file in enumerate(self.files) if file in files]
        return replace(
            self,
            files=tuple(self.files[number] for number in kept),
            stamps=tuple(self.stamps[number] for number in kept),
        )

    def touched(self, seconds: float) -> Path | None:
        """A file that has been written to or removed since, of those there is time to look at."""
        deadline, first = time.monotonic() + seconds, random.randrange(len(self.files))
        for number in range(first - len(self.files), first):
            file = self.files[number]
            if file not in self.pipes and stamp(file) != self.stamps[number]:
                return file
            if time.monotonic() > deadline:
                break
        return None


def stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def is_there(path: Path | str) -> bool:
    """Unlike `Path.exists`, this takes a name that is too long, or out of reach, for a no."""
    return os.path.exists(path)  # noqa: PTH110


def archive_of(path: Path) -> Path | None:
    """The file on disk that a path like bank.zip/wsj leads into."""
    return next(filter(os.path.isfile, path.parents), None)


class _Kind(Enum):
    FILE = auto()
    FOLDER = auto()
    PIPE = auto()
    IN_ARCHIVE = auto()
    UNUSABLE = auto()
    """A broken link or a device."""
    MATCH = auto()
    """Of a pattern. It is treated as if it had been found in a folder."""


def find_inputs(paths: Sequence[str], *, standard_input: bool = False) -> Inputs:
    """Nothing is read yet. `standard_input` says whether "-" may be named."""
    if not paths:
        raise TreebankError("no treebank was named")
    if "-" in paths and not standard_input:
        raise TreebankError(
            "the reviewer takes its keys from standard input, so it cannot read trees there; "
            "save them to a file and name that"
        )
    kinds = dict(match for path in paths for match in _matches(path))
    if list(kinds.values()) == [_Kind.UNUSABLE]:
        raise TreebankError(f"{printable(paths[0])}: {_why_unusable(*kinds)}")

    def of_kind(*wanted: _Kind) -> list[Path]:
        return sorted(path for path, kind in kinds.items() if kind in wanted)

    inside = of_kind(_Kind.IN_ARCHIVE)
    archives = [archive_of(path) or path for path in inside]
    root = _common([*kinds])
    on_disk = _common([*(kinds.keys() - inside), *archives])
    walk = Walk(on_disk if on_disk.is_dir() else on_disk.parent)
    # A shell's bank/* takes in the annotation file, which changes with every verdict.
    files = of_kind(_Kind.FILE)
    if len(kinds) > 1 and (verdicts := set(filter(is_annotation_file, files))):
        walk.passed_over += [PassedOver(walk.name(path), ANNOTATIONS) for path in verdicts]
        files = [path for path in files if path not in verdicts]
    matches = [path for path in of_kind(_Kind.MATCH) if not walk.passes_by_name(path)]
    walk.add(files + archives + of_kind(_Kind.FOLDER) + matches + of_kind(_Kind.UNUSABLE))
    pipes = of_kind(_Kind.PIPE)
    found = tuple(sorted(walk.files + pipes))
    opened = set(map(walk.name, found)) if walk.passed_over else set()
    return Inputs(
        root,
        whole=root in kinds and not pipes,
        folder=walk.folder,
        files=found,
        stamps=tuple(map(stamp, found)),
        named=frozenset(map(walk.name, files + pipes + inside + archives)),
        chosen=tuple(walk.name(p) for p in inside if kinds.keys().isdisjoint(p.parents)),
        passed_over=tuple(sorted({file for file in walk.passed_over if file.name not in opened})),
        pipes=frozenset(pipes),
        by_sample_name=any(map(names_sample, paths)),
    )


def _common(paths: list[Path]) -> Path:
    try:
        return Path(os.path.commonpath(paths))
    except ValueError:
        raise TreebankError("the files of a treebank must be on one drive") from None


def _matches(pattern: str) -> list[tuple[Path, _Kind]]:
    if pattern == "-":
        return [(Path.cwd() / STANDARD_INPUT, _Kind.PIPE)]
    path = Path(os.path.expanduser(pattern))  # noqa: PTH111 (Path's raises for an unknown user)
    if pattern.startswith(_NLTK) and not os.path.lexists(path):
        path = _nltk_corpus(pattern.removeprefix(_NLTK))
    elif names_sample(pattern):
        path = sample_treebank(pattern)
    if pattern and os.path.lexists(path):
        return [_classify(path)]
    if archive := archive_of(path):
        return [(archive.resolve() / path.relative_to(archive), _Kind.IN_ARCHIVE)]
    found = glob.glob(str(path), recursive=True) if pattern and "\0" not in pattern else []  # noqa: PTH207
    if not found:
        raise TreebankError(f"{printable(pattern)}: {_why_unusable(path)}")
    return [(_classify(Path(match))[0], _Kind.MATCH) for match in found]


def _classify(path: Path) -> tuple[Path, _Kind]:
    unresolved = path.parent.resolve() / path.name
    try:
        mode = path.stat().st_mode
    except OSError:
        return unresolved, _Kind.UNUSABLE
    if stat.S_ISFIFO(mode):
        return Path(os.path.abspath(path)), _Kind.PIPE  # noqa: PTH100 (/dev/fd/63 leads nowhere)
    if stat.S_ISDIR(mode) or stat.S_ISREG(mode):
        return path.resolve(), _Kind.FOLDER if stat.S_ISDIR(mode) else _Kind.FILE
    return unresolved, _Kind.UNUSABLE


def _why_unusable(path: Path) -> str:
    try:
        if not path.is_dir():
            path.stat()
            return NOT_A_FILE
    except OSError as error:
        if os.path.lexists(path) or isinstance(error, PermissionError):
            return explain(error, path)
    except ValueError:
        pass
    return "there is no such file or folder"


def _nltk_corpus(name: str) -> Path:
    """The folder or zip archive of `treebank`, or a part of it such as `treebank/combined`."""
    corpus, _, part = name.removeprefix("corpora/").partition("/")
    for folder in _nltk_folders() if corpus else ():
        unpacked, zipped = folder / "corpora" / corpus, folder / "corpora" / f"{corpus}.zip"
        if os.path.exists(unpacked):  # noqa: PTH110 (Path.exists raises if it may not look)
            return unpacked / part
        if os.path.exists(zipped):  # noqa: PTH110
            return zipped / corpus / part if part else zipped
    raise TreebankError(
        f"{_NLTK}{name}: there is no such corpus in your NLTK data. Set NLTK_DATA to its folder, "
        f"or fetch it with: python -m nltk.downloader {corpus or 'NAME'}"
    )


def _nltk_folders() -> list[Path]:
    """Where NLTK looks, in its order."""
    if "nltk.data" in sys.modules:  # A script may have added to the list.
        added = [str(folder) for folder in sys.modules["nltk.data"].path]
    else:
        added = []
    own = [*os.environ.get("NLTK_DATA", "").split(os.pathsep), *added, "~/nltk_data"]
    shared = [sys.prefix, f"{sys.prefix}/share", f"{sys.prefix}/lib"]
    if sys.platform == "win32":
        shared += [os.environ.get("APPDATA", "C:"), "C:", "D:", "E:"]
    else:
        shared += ["/usr/share", "/usr/local/share", "/usr/lib", "/usr/local/lib"]
    folders = [*filter(None, own), *(f"{folder}/nltk_data" for folder in shared)]
    return [Path(os.path.expanduser(folder)) for folder in folders]  # noqa: PTH111
