"""Make line ends, odd spaces and invisible characters plain, line by line.

A space or an invisible character that is a word, or is inside one, is the treebank's own and
stays. No line is added or lost, so line numbers remain an editor's.
"""

import re

_SPACES = "\v\f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_JOINERS = "\u200c\u200d"
_INVISIBLE = _JOINERS + "\xad\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060"
_MARKS = "\ufeff\x1a"
"""A byte-order mark and Ctrl-Z: the start and the end of a file that was pasted in."""

_ODD = re.compile(f"[{_SPACES}{_INVISIBLE}{_MARKS}]")
_RUN = re.compile(f"[{_SPACES}{_INVISIBLE}]+")
_TO_PLAIN = str.maketrans(_SPACES, " " * len(_SPACES), _INVISIBLE + _MARKS)
_WITHOUT_MARKS = str.maketrans("", "", _MARKS)
_ASCII = bytes(byte for byte in range(128) if not _ODD.match(chr(byte)))
_DELIMITERS = ' \t\n()<>"'
_TAG_BEFORE = re.compile(r"\([^\s()]+[ \t]+\(?\Z")
_WORD_BEFORE = re.compile(r'(?:[^\s(][ \t]+|=")[^ \t\n()<"]+\Z')
_QUOTED_OR_ODD = re.compile(rf"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|{_ODD.pattern}""")
_REACH = 200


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
    rare = "" if utf8.isascii() else utf8.translate(None, _ASCII).decode()
    return [
        char
        for char in _SPACES + _INVISIBLE + _MARKS
        if (ord(char) in utf8 if char.isascii() else char in rare)
    ]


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
