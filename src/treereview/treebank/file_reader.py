"""Each file of a treebank, unpacked, decoded and read by its format; or why it was not."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from treereview.errors import TreebankError
from treereview.parallel import in_order
from treereview.progress import Progress
from treereview.treebank.columns import Columns, Damage, Part, tree_numbers
from treereview.treebank.formats import format_named, recognised
from treereview.treebank.formats.conflicts import read_around_conflicts
from treereview.treebank.inputs import passed_over as reasons
from treereview.treebank.inputs.archives import Member
from treereview.treebank.inputs.encodings import guess_code_page
from treereview.treebank.inputs.passed_over import UNTAGGED, PassedOver
from treereview.treebank.inputs.paths import Inputs
from treereview.treebank.inputs.text import Text, decode, find_encoding, is_binary
from treereview.treebank.treebank import File, digest
from treereview.wording import listed


@dataclass(frozen=True)
class ReadFile:
    file: File
    parts: list[Columns]
    damage: list[Damage]

    @property
    def trees(self) -> int:
        return sum(len(part.names) for part in self.parts)


@dataclass(frozen=True)
class _Waiting:
    path: Path
    member: Member
    digest: str
    share: float
    """Of all the work."""


@dataclass
class FileReader:
    inputs: Inputs
    encoding: str | None
    input_format: str | None
    progress: Progress | None
    forcing: bool = False
    """Whether a named file is read as `input_format` even if it looks like another format."""

    parsed: list[ReadFile] = field(default_factory=list)
    passed_over: list[PassedOver] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    digests: list[str] = field(default_factory=list)
    """For each file on disk, the digest of its bytes, or why there are none."""
    _done: float = 0
    _abandoned: bool = False
    """Tells a thread in the middle of a long file that its result is no longer wanted."""

    def run(self) -> None:
        # Files in a code page wait until all are known, since one alone may have few clues.
        try:
            legacy = list(filter(None, in_order(self._take, self._members())))
        except BaseException:
            self._abandoned = True
            raise
        if legacy:
            page = guess_code_page([waiting.member.data for waiting in legacy])
            for waiting in legacy:
                data = waiting.member.data
                is_stranger = len(legacy) > 1 and len(decode(data, page).bad_bytes) > 2
                self._read(waiting, guess_code_page([data]) if is_stranger else page, guessed=True)
        self.parsed.sort(key=lambda parsed: parsed.file.name.split("/"))
        self.passed_over.sort()
        self.notes.sort()

    def _take(self, waiting: _Waiting) -> _Waiting | None:
        """Read a file or pass it over. It is handed back if its code page must be guessed."""
        data = waiting.member.data
        if reason := _not_text(data):
            self._pass(waiting, reason)
        elif encoding := find_encoding(data, self.encoding):
            self._read(waiting, encoding, guessed=False)
        elif self._format(waiting, decode(data, "latin-1")):
            return waiting
        return None

    def _members(self) -> Iterator[_Waiting]:
        inputs = self.inputs
        for path in inputs.files:
            name, data = inputs.name(path), None
            try:
                data = inputs.read(path)
                self.digests.append(digest(data))
                members = inputs.unpack(path, data)
            except TreebankError as error:
                members = [PassedOver.fault(name, error)]
                if data is None:
                    self.digests.append(str(error))
            for member in members or [PassedOver(name, reasons.EMPTY)]:
                if isinstance(member, PassedOver):
                    self.passed_over.append(member)
                else:
                    own = digest(member.data) if member.packed else self.digests[-1]
                    yield _Waiting(path, member, own, 1 / len(members) / len(inputs.files))

    def _pass(self, waiting: _Waiting, reason: str) -> None:
        self.passed_over.append(PassedOver(waiting.member.name, reason))
        self._done += waiting.share

    def _format(self, waiting: _Waiting, text: Text) -> str | None:
        """The format to read a file in. If there is none, the file is passed over."""
        name, asked = waiting.member.name, self.input_format
        if not text.utf8 or text.utf8.isspace():
            reason = reasons.EMPTY
        elif b'"treereview-annotations"' in text.utf8[:200]:
            reason = reasons.ANNOTATIONS
        else:
            found = recognised(text.utf8)
            is_unknown = not found and not reasons.reason_in_name(name.rpartition("/")[2])
            if asked and name in self.inputs.named and (self.forcing or is_unknown):
                return asked
            if found and asked in (None, found):
                return found
            reason = f"in the format {found}, not {asked}" if found else reasons.UNKNOWN
        self._pass(waiting, reason)
        return None

    def _read(self, waiting: _Waiting, encoding: str, guessed: bool) -> None:
        member = waiting.member
        text = decode(member.data, encoding)
        try:
            if text.bad_bytes and self.encoding and encoding.startswith(self.encoding):
                raise TreebankError(
                    f"line {_lines(text)[0]} is not {encoding}; name another --encoding, or none"
                )
            if (format_name := self._format(waiting, text)) is None:
                return
            parts = list(self._parts(format_name, text, waiting.share))
        except TreebankError as error:
            fault = PassedOver.fault(member.name, error).reason
            self._pass(waiting, reasons.NO_TAGS if str(error) == UNTAGGED else fault)
            return
        file = File(
            member.name,
            waiting.digest,
            format_name,
            encoding,
            waiting.path.relative_to(self.inputs.folder).as_posix(),
            member.packed,
            guessed,
        )
        damage = sorted((d for part in parts for d in part.damage), key=lambda d: d.start)
        parsed = ReadFile(file, [part.columns for part in parts], damage)
        if not parsed.trees and not parsed.damage:
            self._pass(waiting, reasons.NO_TREES)
            return
        self._done += waiting.share
        self.parsed.append(self._without_bad_bytes(parsed, text) if text.bad_bytes else parsed)

    def _parts(self, format_name: str, text: Text, share: float) -> Iterator[Part]:
        for part in read_around_conflicts(format_named(format_name).read, text.utf8):
            if self._abandoned:
                return
            yield part
            if self.progress:
                self.progress(self._done + share * part.reached / len(text.utf8))

    def _without_bad_bytes(self, parsed: ReadFile, text: Text) -> ReadFile:
        """Skip the trees whose words or labels could not be decoded."""
        encoding, lines, bad = parsed.file.encoding, _lines(text), text.bad_bytes
        which = f"line{'s' * (len(lines) > 1)} {listed([str(line) for line in lines])}"
        self.notes.append(
            f"{parsed.file.name} is {encoding}, except for some bytes on {which}; "
            "mend them, or name another --encoding"
        )
        parts, damage = [], list(parsed.damage)
        for part in parsed.parts:
            is_sound = np.searchsorted(bad, part.start) == np.searchsorted(bad, part.end)
            for tree in np.flatnonzero(~is_sound).tolist():
                start, end = int(part.start[tree]), int(part.end[tree])
                cause = f"line {lines[bisect_left(bad, start)]} has bytes that are not {encoding}"
                damage.append(Damage(int(part.line[tree]), cause, start, end))
            parts.append(part.select(is_sound[tree_numbers(part.depth)]) if part.names else part)
        return ReadFile(parsed.file, parts, sorted(damage, key=lambda skipped: skipped.start))


def _not_text(data: bytes) -> str | None:
    return reasons.EMPTY if not data else reasons.BINARY if is_binary(data) else None


def _lines(text: Text) -> list[int]:
    """The numbers of the lines with bad bytes."""
    line_ends = np.flatnonzero(np.frombuffer(text.utf8, np.uint8) == ord("\n"))
    return [int(line) + 1 for line in np.searchsorted(line_ends, text.bad_bytes)]
