"""Bytes to text, the same for treebanks, schemes and annotation files."""

import codecs
import re
from dataclasses import dataclass

from treereview.errors import TreebankError
from treereview.treebank.code_pages import unusual_words
from treereview.treebank.spacing import plain_line_ends, plain_outside_quotes, plain_spaces

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_HEAD = 4096
_PIECE = 1 << 16
codecs.register_error("treereview-bad", lambda error: ("\0", getattr(error, "end", 0)))


@dataclass(frozen=True)
class Text:
    utf8: bytes
    """With plain line ends and spaces, and no byte-order mark."""
    bad_bytes: tuple[int, ...] = ()
    """Where U+FFFD stands for bytes that mean nothing in the encoding: the first of each line."""


def decode_saved(data: bytes, comments: bytes | None = None) -> str:
    """Decode a settings or annotation file however an editor saved it.

    Raises UnicodeDecodeError if it is not in a Unicode encoding. The lines that start with
    `comments` may be in any.
    """
    wide = _wide_encoding(data)
    utf8 = plain_line_ends(data.decode(wide).encode() if wide else data)
    if comments and not _is_utf8(utf8):
        lines = utf8.split(b"\n")
        utf8 = b"\n".join(b"" if line.lstrip().startswith(comments) else line for line in lines)
    utf8.decode()  # So that an error is about the whole text.
    return plain_outside_quotes(utf8)


def encoding_name(name: str) -> str:
    """The one name of an encoding that a user has named."""
    try:
        "x".encode(name).decode(name, "treereview-bad")
    except (LookupError, ValueError):
        raise TreebankError(f'"{name}" is not a known encoding') from None
    return codecs.lookup(name).name.removesuffix("-sig")


def is_binary(data: bytes) -> bool:
    head = data[:_HEAD]
    if wide := _wide_encoding(head):
        head = head.decode(wide, "treereview-bad").encode()
    head = head.rstrip(b"\0") or head
    return len(head) - len(head.translate(None, _CONTROLS)) > 1 + len(head) // 25 or (
        head.startswith((b"\0", b"%PDF-"))
    )


def find_encoding(data: bytes, named: str | None = None) -> str | None:
    """The encoding that the bytes show or the user names. None if it has to be guessed.

    A wide encoding is named with its byte order, so that a byte-order mark is a character
    like any other and encoding the text again gives the file's own bytes.
    """
    if wide := _wide_encoding(data):
        return wide
    if named and not data.startswith(codecs.BOM_UTF8):
        return named + "-le" if named in ("utf-16", "utf-32") else named
    if data.isascii():
        return "iso2022_jp" if b"\x1b" in data and b"\x1b$B" in data else "utf-8"
    try:
        # An editor that saves XML as UTF-8 leaves its declaration as it was, so this comes first.
        _check_utf8(data, final=False)
    except UnicodeDecodeError:
        return _declared_encoding(data) or ("utf-8" if _is_mostly_utf8(data) else None)
    return "utf-8"


def decode(data: bytes, encoding: str) -> Text:
    """Decode a treebank file. Plain UTF-8 is handed back as it is."""
    if encoding == "utf-8" and b"\0" not in data and _is_utf8(data):
        return Text(plain_spaces(plain_line_ends(data)))
    text = data.decode(encoding, "treereview-bad")
    if data.endswith(b"\0\0\0\0"):  # Padding, as tapes and crashed disks leave it.
        text = text.rstrip("\0")
    utf8 = plain_spaces(plain_line_ends(text.encode(errors="replace")))
    if b"\0" not in utf8:
        return Text(utf8)
    lines, bad_bytes, offset = [], [], 0
    for line in utf8.splitlines(keepends=True):
        if b"\0" in line:
            bad_bytes.append(offset + line.index(b"\0"))
        lines.append(line.replace(b"\0", "\ufffd".encode()))
        offset += len(lines[-1])
    return Text(b"".join(lines), tuple(bad_bytes))


def _is_utf8(data: bytes) -> bool:
    try:
        _check_utf8(data, final=True)
    except UnicodeDecodeError:
        return False
    return True


def _check_utf8(data: bytes, final: bool) -> None:
    """Decode a piece at a time, since the text of a huge file could take four times its size."""
    done, view = 0, memoryview(data)
    while len(data) - done > _PIECE:
        done += codecs.utf_8_decode(view[done : done + _PIECE], "strict", False)[1]
    codecs.utf_8_decode(view[done:], "strict", final)


def _is_mostly_utf8(data: bytes) -> bool:
    """Few words in a code page are valid UTF-8 by chance."""
    words = set(unusual_words(data))
    valid = sum(map(_is_utf8, words))
    is_usual = 2 * valid >= len(words) or (valid >= 10 and 5 * valid >= len(words))
    return is_usual or data.startswith(codecs.BOM_UTF8)


def _declared_encoding(data: bytes) -> str | None:
    found = _DECLARATION.match(data)
    try:
        name = encoding_name(found[1].decode()) if found else None
    except TreebankError:
        return None
    return None if name is None or name.startswith(("utf", "ascii")) else name


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by a mark or else by the zeros that go with brackets and spaces."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    if b"\0" not in head or len(head) < 4:
        return None
    zeros = [head[place::4].count(0) / len(head[place::4]) for place in range(4)]
    for order, (low, second, third, high) in (("le", zeros), ("be", zeros[::-1])):
        if high == 1 and third > 0.5 > low:
            return f"utf-32-{order}"
        if min(second, high) > 0.15 + 2 * max(low, third):
            return f"utf-16-{order}"
    return None
