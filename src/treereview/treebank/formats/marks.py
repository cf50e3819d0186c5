"""Sentences that stand between an opening and a closing mark."""

import re
from collections.abc import Iterator

_SOLID = re.compile(rb"\S")


def between(text: bytes, marks: re.Pattern[bytes]) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence. The pattern's one group matches in an opening mark.

    A sentence that has lost one of its marks reaches as far as its neighbour, and no further.

    >>> list(between(b"[a] [b [c] d]", re.compile(rb"(\\[)|\\]")))
    [(0, 3), (4, 6), (7, 10), (11, 13)]
    """
    start, done = None, 0
    for mark in marks.finditer(text):
        if mark[1]:
            if start is not None:
                yield start, start + len(text[start : mark.start()].rstrip())
            start = mark.start()
            continue
        if start is None:
            start = (_SOLID.search(text, done, mark.start()) or mark).start()
        if start < mark.start():  # Otherwise the closing mark was only typed twice.
            yield start, mark.end()
        start, done = None, mark.end()
    if start is not None:
        yield start, len(text.rstrip())
