"""Files with some lines in UTF-8 and others in a code page.

Such a file's encoding is named like `utf-8+cp1252`, and is a codec like any other. It encodes
only ASCII, which is the same whichever kind of line it is put into.
"""

import codecs
import re
from collections.abc import Iterator

_PREFIX = "utf-8+"
_LOOKED_UP = re.compile(r"utf[-_]8[+_](.+)")
_ASCII = bytes(range(128))


def mixed_with(page: str) -> str:
    return _PREFIX + page


def line_encoding(line: bytes, encoding: str) -> str:
    r"""The encoding of one line of a file.

    >>> [line_encoding(line, "utf-8+cp1252") for line in (b"caf\xe9", b"caf\xc3\xa9")]
    ['cp1252', 'utf-8']
    """
    page = encoding.removeprefix(_PREFIX)
    if page == encoding:
        return encoding
    share = _utf8_share(line)
    return "utf-8" if share == 1 or (_is_damaged(share) and _is_narrow(line, page)) else page


def lines_in_a_page(data: bytes) -> list[bytes]:
    """The lines that are not UTF-8, not even with a damaged character."""
    return [line for line, share in _shares(data) if share < 1 and not _is_damaged(share)]


def has_utf8_lines(data: bytes, page: str) -> bool:
    """For text in a code page. A line that is UTF-8 by chance has letters that the page lacks."""
    if not _is_narrow(data[: 1 << 16], page):
        return False
    lines = [line.decode() for line, share in _shares(data) if share == 1]
    return 2 * sum(line.encode(page, "ignore").decode(page) == line for line in lines) > len(lines)


def _shares(data: bytes) -> Iterator[tuple[bytes, float]]:
    return ((line, _utf8_share(line)) for line in data.splitlines() if not line.isascii())


def _utf8_share(line: bytes) -> float:
    """Of the bytes that are not ASCII."""
    lost = len(line) - len(line.decode(errors="ignore").encode())
    return 1 - lost / len(line.translate(None, _ASCII)) if lost else 1


def _is_damaged(share: float) -> bool:
    return 0.6 < share < 1


def _is_narrow(text: bytes, page: str) -> bool:
    """With one byte to a character. The wider pages often look like UTF-8."""
    return len(text.decode(page, "replace")) == len(text)


def find_codec(name: str) -> codecs.CodecInfo | None:
    found = _LOOKED_UP.fullmatch(name)
    if not found:
        return None
    encoding = mixed_with(codecs.lookup(found[1]).name)

    def decode(data: "bytes | memoryview", errors: str = "strict") -> tuple[str, int]:
        lines = bytes(data).splitlines(keepends=True)
        return "".join(x.decode(line_encoding(x, encoding), errors) for x in lines), len(data)

    return codecs.CodecInfo(codecs.ascii_encode, decode, name=encoding)  # type: ignore[arg-type]
