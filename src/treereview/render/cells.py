"""How many cells text takes, and keeping it in them where terminals count or order it otherwise.

Terminals give a spacing vowel sign, such as the ि of कि, one cell or none. It gets one here, so
a word never outgrows its room, and the cursor is put in its column after the word. Terminals that
apply the bidirectional algorithm (Unicode's UAX 9) reverse a whole row of Hebrew or Arabic words,
unless a left-to-right mark stands between each two.
"""

import re
from functools import cache, lru_cache
from unicodedata import bidirectional, category

from rich import cells

_SCRIPTS = (
    "\u0590-\u109f"  # from Hebrew and Arabic, through the scripts of India, to Thai and Myanmar
    "\u1700-\u1cff\ua800-\uabff"  # Khmer, Balinese, Javanese and their neighbours
    "\ufb1d-\ufdcf\ufdf0-\ufdff\ufe70-\ufefc"  # presentation forms of Hebrew and Arabic
    "\U00010800-\U00011fff\U00016f00-\U00016f9f\U0001e800-\U0001efff"  # historical and rarer ones
)
"""Those that terminals disagree about."""
_JOINER, _LEFT_TO_RIGHT = "\u200d", "\u200e"
_FILLER = "\ufdd2"
"""Unicode keeps this for a program's own use. Rich gives it a cell, and it is never shown."""
_LETTER = re.compile(f"[{_SCRIPTS}]{_JOINER}?")
_WORD = (
    rf"[{_SCRIPTS}](?:[^\s\x1b()\[\]|\u2500-\u25ff]*[{_SCRIPTS}\w\u0300-\u036f\u200c{_JOINER}])?"
)
"""It may hold digits and punctuation, but no bracket and no line of a drawing.

It is slow to compile, so that is left until a text needs it.
"""
_CONTROL = re.compile(r"(\x1b\[[0-?]*[ -/]*[@-~]|[\r\n])")
_MOVE = re.compile(r"\x1b\[\d+;(\d+)H")


@lru_cache(maxsize=4096)
def cell_len(text: str) -> int:
    """The cells for a text without control characters.

    >>> cell_len("tree"), cell_len("川"), cell_len("किताबें")
    (4, 2, 5)
    """
    return len(text) if text.isascii() else cells.cell_len(filled(text))


def filled(text: str) -> str:
    """A stand-in that Rich and Textual measure and cut as `cell_len` does. `pinned` undoes it."""
    return text if text.isascii() else _LETTER.sub(lambda found: _filled(found[0]), text)


@cache
def _filled(letter: str) -> str:
    is_uncounted = category(letter[0]) == "Mc" and not cells.cell_len(letter[0])
    # Rich takes what follows a joiner for a part of an emoji, and does not count it.
    return _FILLER * is_uncounted + letter + _FILLER * letter.endswith(_JOINER)


def is_mark(character: str) -> bool:
    """Whether it belongs to the letter before it."""
    return category(character).startswith("M")


def is_right_to_left(text: str) -> bool:
    """Whether any of it is."""
    return not text.isascii() and any(bidirectional(each) in ("R", "AL", "AN") for each in text)


def pinned(output: str, columns: int | None = None) -> str:
    r"""What is to be sent to a terminal, with each word of these scripts held in its cells.

    The output starts a line or places the cursor. In a line that is longer than `columns`, and
    so will wrap, the words only keep their order.

    >>> pinned("a को b")
    'a \x1b[3G  \x1b[3Gको\x1b[5G b'
    """
    if not _LETTER.search(output):
        return output
    pieces = _CONTROL.split(output.replace(_FILLER, ""))
    if columns is not None and sum(map(cell_len, pieces[::2])) > columns:
        return re.sub(_WORD, lambda word: word[0].join([_mark(word[0])] * 2), "".join(pieces))
    column = 0
    for number, piece in enumerate(pieces):
        if number % 2 == 0:
            pieces[number] = _placed(piece, column)
            column += cell_len(piece)
        elif move := _MOVE.fullmatch(piece):
            column = int(move[1]) - 1
        elif piece in "\r\n":
            column = 0
    return "".join(pieces)


def _mark(word: str) -> str:
    return _LEFT_TO_RIGHT * is_right_to_left(word)


def _placed(text: str, column: int) -> str:
    """A word's cells are blanked first, since the terminal may not use them all."""
    pieces, done = [], 0
    for found in re.finditer(_WORD, text):
        before, word, mark = text[done : found.start()], found[0], _mark(found[0])
        start = column + cell_len(before)
        column, done = start + cell_len(word), found.end()
        back, on = f"\x1b[{start + 1}G", f"\x1b[{column + 1}G"
        pieces += [before, mark, back, " " * (column - start), back, word, mark, on]
    return "".join(pieces) + text[done:]
