"""Find where each sentence starts and ends, with or without the blank lines."""

import re
from collections.abc import Iterator

WORD_LINE = re.compile(
    rb"^ *\d+(?:[-.]\d+)?(?:\t|(?:[ \t]+\S+){5}[ \t]+(?:\d+|_)[ \t])|^[^#\t\n]*(?:\t[^\t\n]*){7}",
    re.MULTILINE,
)
"""A line that is meant as a word, though it may be damaged."""
_BLANK_LINES = re.compile(rb"\n\s*\n")
_SOLID = re.compile(rb"\S")
_FIRST_WORD = re.compile(rb"\n *1[ \t]")
_ID = re.compile(rb" *(\d+(?:[-.]\d+)?)[ \t]")
_ROOT = re.compile(rb"[ \t]0[ \t]")


def sentences(text: bytes) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, with its comments. Other text is passed over."""
    start = 0
    while solid := _SOLID.search(text, start):
        gap = _BLANK_LINES.search(text, solid.start())
        start, end = solid.start(), gap.start() if gap else len(text.rstrip())
        if word := WORD_LINE.search(block := text[start:end]):
            # The first word may have a multiword token or an empty node before it.
            restarts = len(_FIRST_WORD.findall(block, word.end()))
            is_one = restarts <= word[0].lstrip().startswith((b"1-", b"0."))
            yield from [(start, end)] if is_one else _pasted(block, start)
        start = end


def _pasted(block: bytes, offset: int) -> Iterator[tuple[int, int]]:
    """Cut a block where its words start again from 1."""
    lines = block.split(b"\n")
    ids = [(n, found[1]) for n, line in enumerate(lines) if (found := _ID.match(line))]
    words = [(n, name) for n, name in ids if name.isdigit()]
    cuts = [0]
    for place, (n, name) in enumerate(words):
        # A lone 1 is a misnumbered word, unless it is a sentence's root.
        goes_on = [later for _, later in words[place + 1 : place + 2]] == [b"2"]
        if place and name == b"1" and (goes_on or _ROOT.search(lines[n])):
            while lines[n - 1].lstrip().startswith((b"#", b"1-", b"0.")):
                n -= 1
            cuts.append(n)
    for first, last in zip(cuts, [*cuts[1:], len(lines)], strict=True):
        length = len(b"\n".join(lines[first:last]))
        yield offset, offset + length
        offset += length + 1
