"""Bytes to text, the same for treebanks, schemes and annotation files.

The encoding is found, and line ends and odd spaces are made plain. A space or an invisible
character that is a word, or is inside one, is the treebank's own and stays. No line is added or
lost, so line numbers remain an editor's.
"""

import codecs
import re
from dataclasses import dataclass

from treereview.errors import TreebankError
from treereview.treebank.inputs.encodings import unusual_words
from treereview.treebank.inputs.mixed import find_codec

_SPACES = "\v\f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_JOINERS = "\u200c\u200d"
_INVISIBLE = _JOINERS + "\xad\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060"
_PASTE_MARKS = "\ufeff\x1a"
"""A byte-order mark and Ctrl-Z: the start and the end of a file that was pasted in."""

_ODD = re.compile(f"[{_SPACES}{_INVISIBLE}{_PASTE_MARKS}]")
_RUN = re.compile(f"[{_SPACES}{_INVISIBLE}]+")
_TO_PLAIN = str.maketrans(_SPACES, " " * len(_SPACES), _INVISIBLE + _PASTE_MARKS)
_WITHOUT_MARKS = str.maketrans("", "", _PASTE_MARKS)
_ASCII = bytes(byte for byte in range(128) if not _ODD.match(chr(byte)))
_ODD_ASCII = [char for char in _SPACES + _PASTE_MARKS if char.isascii()]
_ODD_OTHERS = [char for char in _SPACES + _INVISIBLE + _PASTE_MARKS if not char.isascii()]
_ODD_FIRST_BYTES = {char.encode()[0] for char in _ODD_OTHERS}
_DELIMITERS = ' \t\n()<>"'
_TAG_BEFORE = re.compile(r"\([^\s()]+[ \t]+\(?\Z")
_WORD_BEFORE = re.compile(r'(?:[^\s(][ \t]+|=")[^ \t\n()<"]+\Z')
_QUOTED_OR_ODD = re.compile(rf"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|{_ODD.pattern}""")
_REACH = 200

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
codecs.register(find_codec)
codecs.register_error("treereview-bad", lambda error: ("\0", getattr(error, "end", 0)))


def plain_line_ends(utf8: bytes) -> bytes:
    r"""
    >>> plain_line_ends(b"a\rb\r\nc\r\r\nd\r\re")
    b'a\nb\nc\nd\n\ne'
    """
    if b"\r" not in utf8:
        return utf8
    return utf8.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def plain_spaces(utf8: bytes) -> bytes:
    r"""For a treebank. Text that needs no change is returned as it is.

    >>> plain_spaces("(NP\xa0(CD\u200b 10\xa0000) (PU \u3000))".encode()).decode()
    '(NP (CD 10\xa0000) (PU \u3000))'
    """
    odd = _odd_characters(utf8)
    if not odd:
        return utf8
    pieces, done = [], 0
    for start, end in sorted({line for char in odd for line in _lines_with(char.encode(), utf8)}):
        line = utf8[start:end].decode().translate(_WITHOUT_MARKS)
        pieces += [utf8[done:start], _RUN.sub(_plain_run, line).encode()]
        done = end
    return b"".join([*pieces, utf8[done:]])


def plain_outside_quotes(utf8: bytes) -> str:
    """For TOML and JSON, where what is in quotes is the user's own."""
    if not _odd_characters(utf8):
        return utf8.decode()
    return _QUOTED_OR_ODD.sub(lambda m: m[1] or m[0].translate(_TO_PLAIN), utf8.decode())


def _odd_characters(utf8: bytes) -> list[str]:
    found = [char for char in _ODD_ASCII if ord(char) in utf8]
    may_have_others = any(map(utf8.__contains__, _ODD_FIRST_BYTES))
    rare = utf8.translate(None, _ASCII).decode() if may_have_others else ""
    return found + [char for char in _ODD_OTHERS if char in rare] if rare else found


def _lines_with(char: bytes, utf8: bytes) -> list[tuple[int, int]]:
    lines, end = [], 0
    while (place := utf8.find(char, end)) >= 0:
        end = utf8.find(b"\n", place) + 1 or len(utf8)
        lines.append((utf8.rfind(b"\n", 0, place) + 1, end))
    return lines


def _plain_run(found: re.Match[str]) -> str:
    run, line = found[0], found.string
    before = line[max(0, found.start() - _REACH) : found.start()]
    left, right = before[-1:] or "\n", line[found.end() : found.end() + 1] or "\n"
    is_word = (
        (right == ")" and _TAG_BEFORE.search(before))
        or (right == '"' and before.endswith('="'))
        or (left == right == "\t" and not before.isspace())
    )
    is_inside = left not in _DELIMITERS and right not in _DELIMITERS and _WORD_BEFORE.search(before)
    # Persian and the Indic scripts spell with joiners, at the edge of a word too.
    is_spelling = not run.strip(_JOINERS) and not (left + right).isascii()
    if is_word or is_inside or is_spelling:
        return run
    ends_field = left == "\t" or right in "\t\n"
    return "" if ends_field else run.translate(_TO_PLAIN)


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
