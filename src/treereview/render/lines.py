"""Styled lines of text: what every renderer returns."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate
from typing import NamedTuple

from treereview.render.cells import cell_len, is_mark

# The zero-width joiner and non-joiner are not here: Persian and Indic words are spelt with them.
UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # control characters
    r"\u2028\u2029"  # line and paragraph separators
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # changes of writing direction
    r"\u200b\ufeff"  # invisible, so two labels that differ would look alike
    r"\ud800-\udfff]"  # surrogates, which cannot be encoded
)
SPACED_WORD = re.compile(r"( *)([^ ]+)")


class Role(Enum):
    """What a piece of text is. Whoever displays it chooses the style."""

    PLAIN = auto()
    FAINT = auto()
    HEADING = auto()
    LABEL = auto()
    WORD = auto()
    BRANCH = auto()
    RULE_LABEL = auto()
    RULE_WORD = auto()
    RULE_BRANCH = auto()
    POINTED = auto()
    INSERTED = auto()
    DELETED = auto()
    ERROR = auto()
    UNGRAMMATICAL = auto()
    UNCLEAR = auto()
    CORRECT = auto()
    KEY = auto()
    ALERT = auto()


class Span(NamedTuple):
    text: str
    role: Role = Role.PLAIN


Line = list[Span]


@dataclass(frozen=True, slots=True)
class Drawing:
    """A picture of a tree."""

    lines: list[Line]
    focus: tuple[int, int]
    """The column and row at which the label of the rule's mother starts."""
    complete: bool
    """Whether the whole tree is shown, with nothing folded or shortened."""


def safe(text: str) -> str:
    r"""Replace what a terminal would obey, or could not show, by a visible stand-in.

    >>> print(safe("\x1b[2Jþú"))
    \x1b[2Jþú
    """
    if text.isprintable():
        return text
    return UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def plain(line: Line) -> str:
    """The text of a line without its roles."""
    return "".join(span.text for span in line)


def width(line: Line) -> int:
    """The number of terminal cells that a line takes."""
    return sum(cell_len(span.text) for span in line)


def merged(spans: Iterable[Span]) -> Line:
    """Join adjacent spans of one role, and drop the empty ones."""
    line: Line = []
    for span in spans:
        if line and line[-1].role is span.role:
            line[-1] = Span(line[-1].text + span.text, span.role)
        elif span.text:
            line.append(span)
    return line


def head(text: str, cells: int) -> str:
    """The longest start of a text that fits, with accents and vowel signs kept on their letters."""
    end = len(_start(text, cells))
    while 0 < end < len(text) and is_mark(text[end]):
        end -= 1
    return text[:end]


def _start(text: str, cells: int) -> str:
    if text.isascii():
        return text[: max(cells, 0)]
    # Doubling first keeps the cost in proportion to the answer, however long the text is.
    limit = max(cells, 0) + 1
    while limit < len(text) and cell_len(text[:limit]) <= cells:
        limit *= 2
    ends = range(1, min(limit, len(text)) + 1)
    return text[: bisect_right(ends, cells, key=lambda end: cell_len(text[:end]))]


def clip(line: Line, width: int, ellipsis: str = "…") -> Line:
    """Cut a line to at most `width` cells, ending it with the ellipsis if anything is lost."""
    if cell_len(plain(line)) <= width:
        return merged(line)
    ellipsis = head(ellipsis, width)
    room = width - cell_len(ellipsis)
    kept: Line = []
    for text, role in line:
        if cell_len(text) > room:
            kept.append(Span(head(text, room) + ellipsis, role))
            break
        kept.append(Span(text, role))
        room -= cell_len(text)
    return merged(kept)


def wrap(line: Line, width: int, indent: int = 0) -> list[Line]:
    """Break a line at spaces, and inside any word that is longer than a line.

    Lines after the first are indented, by less than `indent` if that would leave no room.

    >>> [plain(line) for line in wrap([Span("NP -> DT JJ NN")], 8, indent=2)]
    ['NP -> DT', '  JJ NN']
    """
    indent = max(0, min(indent, width - 2))
    starts = list(accumulate((len(span.text) for span in line), initial=0))
    lines: list[Line] = []
    for start, end in _stretches(plain(line), width, width - indent):
        spans = [Span(" " * indent)] if lines else []
        for place in range(bisect_right(starts, start) - 1, bisect_right(starts, end - 1)):
            text, role = line[place]
            spans.append(Span(text[max(0, start - starts[place]) : end - starts[place]], role))
        lines.append(merged(spans))
    return lines or [[]]


def _stretches(text: str, first_width: int, later_width: int) -> Iterator[tuple[int, int]]:
    """Yield the offsets at which each wrapped line starts and ends."""
    start = end = 0
    room = first_width
    for found in SPACED_WORD.finditer(text.rstrip(" ")):
        cells = cell_len(found[2])
        needed = len(found[1]) + cells
        if needed <= room:
            room -= needed
        else:
            if end > start:
                yield start, end
                room = later_width
            start = found.start(2)
            while cells > room:
                rest = text[start : found.end()]
                piece = head(rest, room) or head(rest, 2) or rest[0]
                if piece == rest:
                    break
                yield start, start + len(piece)
                start += len(piece)
                cells -= cell_len(piece)
                room = later_width
            room -= cells
        end = found.end()
    if end > start:
        yield start, end


def fitted(line: Line, cells: int, ellipsis: str = "…") -> Line:
    """Cut or pad a line to exactly so many cells."""
    line = clip(line, cells, ellipsis)
    return merged([*line, Span(" " * (cells - width(line)))])


def shifted(line: Line, cells: int) -> Line:
    """Scroll a line to the left. Half of a double-width character becomes a space."""
    kept: Line = []
    for text, role in line:
        if cells > 0:
            gone = _start(text, cells)
            cells -= cell_len(gone)
            text = text[len(gone) :]
            if text and cells:
                text, cells = " " + text[1:], 0
        kept.append(Span(text, role))
    return merged(kept)


# A label may itself be made of backticks, as the Penn tag for an opening quote is. A row of labels
# may stand between one pair.
_LABEL = re.compile(r"(?<![^\s(])`(\S+|[^`\"]+)`(?![^\s,;:.)])")


def with_labels(sentence: str) -> Line:
    """Set off what stands between backticks. A label that would pass for punctuation gets <>.

    >>> [span.text for span in with_labels("`NP` here; ```` there")]
    ['NP', ' here; ', '<``>', ' there']
    """
    pieces = _LABEL.split(sentence)
    return merged(_label(text) if n % 2 else Span(safe(text)) for n, text in enumerate(pieces))


def _label(text: str) -> Span:
    return Span(safe(text if any(map(str.isalnum, text)) else f"<{text}>"), Role.HEADING)
