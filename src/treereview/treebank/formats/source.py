"""Change a text that was read as plain UTF-8, in the bytes that it is really written in."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from treereview.errors import TreereviewError
from treereview.treebank.inputs.mixed import line_encoding
from treereview.treebank.inputs.text import decode

MISREAD = "the changed text would not be read as the repaired tree"
_LINE_END = re.compile(rb"\r{0,3}\n|\r")
"""What `plain_line_ends` makes one line feed of."""


class UnwritableError(TreereviewError):
    """A sound repair cannot be made in its file's text. The message is the cause."""


@dataclass(frozen=True)
class Splice:
    """Put something in the place of `Source.text[start:end]`, which is not empty."""

    start: int
    end: int
    pieces: Sequence[str | range] = ()
    """New text, and stretches of the old text, which keep their own bytes."""

    @classmethod
    def before(cls, place: int, *pieces: str | range) -> "Splice":
        """Insert before the ASCII character at `place`."""
        return cls(place, place + 1, [*pieces, range(place, place + 1)])

    @classmethod
    def after(cls, end: int, *pieces: str | range) -> "Splice":
        """Insert after the ASCII character that ends at `end`."""
        return cls(end - 1, end, [range(end - 1, end), *pieces])

    @classmethod
    def over(cls, place: range, text: str) -> "Splice":
        """Replace a value. One that is empty must follow an ASCII character."""
        return cls(place.start, place.stop, [text]) if place else cls.after(place.start, text)


class Source:
    r"""A file, or one tree of it.

    >>> source = Source(b"(N\xa0caf\xe9)\r\n", "latin-1")
    >>> source.text
    b'(N caf\xc3\xa9)\n'
    >>> source.spliced([Splice(1, 2, ["NN"])]).raw
    b'(NN\xa0caf\xe9)\r\n'
    """

    def __init__(self, raw: bytes, encoding: str) -> None:
        self.raw, self.encoding = raw, encoding
        self.text = decode(raw, encoding).utf8
        """As the readers see it. All offsets that are handed in are into this."""
        self._lines: dict[int, list[range]] = {}

    def raw_range(self, start: int, end: int) -> range:
        """Where a stretch of the text is written."""
        if start == end or self._is_plain:
            return range(start, end)
        return range(self._written(start).start, self._written(end - 1).stop)

    def spliced(self, splices: Iterable[Splice]) -> "Source":
        parts, done = [], 0
        for splice in sorted(splices, key=lambda splice: splice.start):
            replaced = self.raw_range(splice.start, splice.end)
            parts += [self.raw[done : replaced.start], *map(self._bytes, splice.pieces)]
            done = replaced.stop
        return Source(b"".join([*parts, self.raw[done:]]), self.encoding)

    def _bytes(self, piece: str | range) -> bytes:
        if isinstance(piece, range):
            written = self.raw_range(piece.start, piece.stop)
            return self.raw[written.start : written.stop]
        try:
            return piece.encode(self.encoding)
        except UnicodeEncodeError as error:
            missing = piece[error.start]
            raise UnwritableError(
                f'its file is {self.encoding}, which has no "{missing}"'
            ) from None

    @cached_property
    def _is_plain(self) -> bool:
        return self.raw == self.text

    @cached_property
    def _text_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split(b"\n"))]

    @cached_property
    def _raw_ends(self) -> list[tuple[int, int]]:
        """The span of each line's line end. The last line has none."""
        return [*(end.span() for end in _LINE_END.finditer(self.raw)), (len(self.raw),) * 2]

    def _written(self, offset: int) -> range:
        """The bytes of the character that a byte of the text belongs to."""
        line = bisect_right(self._text_starts, offset) - 1
        start, end = self._raw_ends[line - 1][1] if line else 0, self._raw_ends[line][0]
        column = offset - self._text_starts[line]
        if line not in self._lines:
            plain = self.text[self._text_starts[line] : self._text_starts[line + 1] - 1]
            if column < len(plain) and self.raw[start:end] == plain and plain[column] < 0x80:
                return range(start + column, start + column + 1)
            self._lines[line] = self._match(line)
        return self._lines[line][column]

    def _match(self, line: int) -> list[range]:
        """Reading drops some characters and makes others a space, but adds none."""
        plain = self.text[self._text_starts[line] : self._text_starts[line + 1] - 1].decode()
        written = iter(self._characters(line))
        places: list[range] = []
        for wanted in plain:
            alike = (
                place
                for char, place in written
                if char == wanted or (wanted == " " and char.isspace()) or wanted == "\ufffd"
            )
            if (place := next(alike, None)) is None:
                raise UnwritableError(f"its bytes cannot be followed in {self.encoding}")
            places += [place] * len(wanted.encode())
        return [*places, range(*self._raw_ends[line])]

    def _characters(self, line: int) -> Iterable[tuple[str, range]]:
        start, end = self._raw_ends[line - 1][1] if line else 0, self._raw_ends[line][0]
        encoding = line_encoding(self.raw[start:end], self.encoding)
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        for stop in range(start + 1, end + 1):
            chars = decoder.decode(self.raw[stop - 1 : stop], final=stop == end)
            for char in chars:
                # An escape of ISO 2022 that comes before an ASCII character is no part of it.
                yield char, range(stop - 1 if char.isascii() else start, stop)
            start = stop if chars else start
