"""Hide what only looks like a tree's brackets. Every byte keeps its offset."""

import re

import numpy as np

from treereview.treebank.arrays import Ints, ranges

# Bytes that UTF-8 never uses stand in for brackets that are part of a word or a tag.
HIDDEN_OPEN, HIDDEN_CLOSE, HIDDEN_ESCAPE = b"\xfe", b"\xff", b"\xfd"
_SHOWN = bytes.maketrans(HIDDEN_OPEN + HIDDEN_CLOSE, b"()")
_SPACES = bytes(byte if byte == ord("\n") else ord(" ") for byte in range(256))

_BLOCK_COMMENTS = ((b"/*", b"*/"), (b"/~*", b"*~/"), (b"<!--", b"-->"))
_COMMENT_LINE = re.compile(rb"\n(?:#|;[; ]|%%|\*x\*|//)[^\n]*")
_COMMENT_STARTS = b"/<#;%*"
_SHORT = 2000
_TAG_BEFORE = re.compile(rb"\(([^\s()]+)[ \t]+\Z")
_CLOSING_WORD = re.compile(rb"\(([^\s()]+)[ \t]+(?:\(?|[^\s()]*\\)\)(?=\)|(?<=\\\)))")
_BRACKET_TAG = re.compile(rb"(?i)R[RCS]B|PU|PAR|SYM|NFP|^Z$|^grm$|^\$|^[.,:]$")
_NUMBERED = re.compile(rb"\(\d+ [^\s()]+\s+\(\d+ [^\s()]+\s")
_NODE_NUMBER = re.compile(rb"\(\d+(?=\s)")
_MORPHEME_TAG = re.compile(rb"/S[A-Z]{1,2}(?=[\s)+])")
_BRACKET_AS_TAG = re.compile(rb"\(\( +(?:[(\[{]|-L[A-Z]B-)\)|\(\) +(?:[)\]}]|-R[A-Z]B-)\)")
_HIDDEN = bytes.maketrans(b"()", HIDDEN_OPEN + HIDDEN_CLOSE)


def masked(text: bytes) -> bytes:
    """The text with nothing left that could be mistaken for a bracket or a label."""
    return hide_bracket_words(_hide_node_numbers(hide_comments(text)))


def _hide_node_numbers(text: bytes) -> bytes:
    """CorpusSearch numbers every node of its results: (1 IP-MAT (2 NP ..."""
    first = text.find(b"(")
    if not _NUMBERED.search(text, first, first + _SHORT):
        return text
    return _NODE_NUMBER.sub(lambda found: b"(".ljust(len(found[0])), text)


def reveal(text: bytes) -> bytes:
    return text.translate(_SHOWN, HIDDEN_ESCAPE)


def blank(text: bytearray, starts: Ints, ends: Ints) -> None:
    np.frombuffer(text, np.uint8)[ranges(starts, ends - starts)] = ord(" ")


def _is_followed(text: bytes, first: bytes, seconds: bytes) -> bool:
    """Whether a common byte ever comes before one of some others. `in` is slow at that."""
    if len(text) < _SHORT:
        return any(first + bytes([second]) in text for second in seconds)
    byte, step = np.frombuffer(text, np.uint8), 1 << 20
    for start in range(0, len(byte), step):
        piece = byte[start : start + step + 1]
        is_near = piece[1:] == seconds[0] if len(seconds) == 1 else piece[1:] >= min(seconds)
        is_near &= piece[:-1] == first[0]
        if is_near.any() and any(map(piece[1:][is_near].tobytes().__contains__, seconds)):
            return True
    return False


def hide_comments(text: bytes) -> bytes:
    """Turn comments into spaces. A comment begins at the start of a line."""
    if text[:1] not in _COMMENT_STARTS and not _is_followed(text, b"\n", _COMMENT_STARTS):
        return text
    for opening, closing in _BLOCK_COMMENTS:
        if closing[-1:] in text and closing in text:
            text = hide_blocks(b"\n" + text, b"\n" + opening, closing)[1:]
    return _COMMENT_LINE.sub(lambda found: found[0].translate(_SPACES), b"\n" + text)[1:]


def hide_blocks(text: bytes, opening: bytes, closing: bytes) -> bytes:
    """Turn what stands between two marks into spaces, and the marks too."""
    pieces, done = [], 0
    while (start := text.find(opening, done)) >= 0:
        end = text.find(closing, start + len(opening))
        if end < 0:
            break
        end += len(closing)
        # A comment that has lost its end must not swallow the trees up to the next one's.
        if (again := text.rfind(opening, start + 1, end)) >= 0:
            pieces.append(text[done:again])
            done = again
            continue
        pieces += [text[done:start], text[start:end].translate(_SPACES)]
        done = end
    return b"".join([*pieces, text[done:]])


def hide_bracket_words(text: bytes) -> bytes:
    """Hide the brackets that can only be text: `\\(`, `(-LRB- ()`, `(/SS` and some tags."""
    if b"/" in text and _is_followed(text, b"/", b"S"):
        text = _hide_bracket_morphemes(text)
    if b"\\" in text and b"\\(" in text:
        text = text.replace(b"\\(", HIDDEN_ESCAPE + HIDDEN_OPEN)
        text = text.replace(b"\\)", HIDDEN_ESCAPE + HIDDEN_CLOSE)
    if b"$" in text and _is_followed(text, b"(", b"$"):
        text = re.sub(rb"\(\$\((?=[ \t-])", b"($" + HIDDEN_OPEN, text)
    if not _is_followed(text, b"(", b")"):
        return text
    text = _BRACKET_AS_TAG.sub(_hide_bracket_tag, text)
    marked = bytearray(text)
    for found in re.finditer(rb"\(\)", text):
        place = found.start()
        before = text[max(0, place - 100) : place]
        if text[place : place + 3] == b"())" and _TAG_BEFORE.search(before.removesuffix(b"(")):
            if before.endswith(b"("):  # (Z (()), where words have brackets of their own
                marked[place : place + 1] = HIDDEN_OPEN
                continue
            if text[place : place + 4] == b"()))" and _words_are_bracketed(text, place):
                continue  # (Z ())): the word is the closing bracket
        if _TAG_BEFORE.search(before) or before.endswith(b"="):
            marked[place : place + 1] = HIDDEN_OPEN
    return bytes(marked)


def _hide_bracket_morphemes(text: bytes) -> bytes:
    """The Sejong treebank writes a bracket with its tag, as in `(L (/SS)`."""
    marked = bytearray(text)
    for found in _MORPHEME_TAG.finditer(text, 2):
        place = found.start() - 1
        if text[place - 1] in b" \t+":
            marked[place : place + 1] = text[place : place + 1].translate(_HIDDEN)
    return bytes(marked)


def _hide_bracket_tag(found: re.Match[bytes]) -> bytes:
    """`(( ()` and `() ))`. After a tag, the second is a word and some closing brackets."""
    leaf, before = found[0], found.string[max(0, found.start() - 100) : found.start()]
    if leaf.startswith(b"()") and not before.rstrip().endswith(b")"):
        return leaf
    return b"(%b)" % leaf[1:-1].translate(_HIDDEN)


def _words_are_bracketed(text: bytes, place: int) -> bool:
    nearby = text[max(0, place - 500) : place + 500]
    return 2 * len(re.findall(rb"\([^\s()]+\)", nearby)) > len(re.findall(rb"\([^()]+\)", nearby))


def hide_closing_words(text: bytearray, start: int, end: int, surplus: int) -> bool:
    """Read `(-RRB- ))` as a tag over a bracket, if that is just what balances the tree.

    It could as well be a tag that has lost its word, followed by its mother's bracket.
    """
    places = [
        found.end() - 1
        for found in _CLOSING_WORD.finditer(text, start, end)
        if _BRACKET_TAG.search(found[1]) or found[0].endswith(b"\\)") or found[1].endswith(b"\xff")
    ]
    places += [
        found.end() - 1 for found in re.compile(rb"\s\d+=\)(?=\))").finditer(text, start, end)
    ]
    if len(places) != surplus:
        return False
    for place in places:
        text[place : place + 1] = HIDDEN_CLOSE
        if text[place - 1] == ord("\\"):
            text[place - 1 : place] = HIDDEN_ESCAPE
    return True
