"""Guess the code page of text that is not Unicode.

Each page is tried on the words that are not ASCII. Three things count: whether they are spelt
with one language's letters, how much like a language charset-normalizer finds them, and, on a
near tie, how usual the page is.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import islice

# The letters beyond ASCII of each language, with a space between languages.
_WESTERN = (
    "àâæçéèêëîïôœùûüÿ áéíñóúü¿¡ªº áàâãçéêíóôõúüªº àçéèíïóòúü· àéèìíòóùú äöüßé åäöéü æøåé "
    "áðéíóúýþæöø éèëïöü äöõüšž"
)
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"
_SOUTH_CYRILLIC = "абвгдђѓежзѕијклљмнњопрстћќуфхцчџш"
_GREEK = "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ"
_PUNCTUATION = "‘’‚“”„«»–—…€£§°•№©\xa0"

_PAGES: dict[str, str | tuple[int, ...]] = {
    "cp1252": _WESTERN,
    "iso8859-2": _CENTRAL,
    "cp1250": _CENTRAL,
    "cp1251": f"{_CYRILLIC} {_SOUTH_CYRILLIC}",
    "cp949": (0xA1, 0xA3, *range(0xB0, 0xC9)),
    "gb18030": (0xA1, 0xA3, *range(0xB0, 0xD8)),
    "cp932": tuple(range(0x81, 0x99)),
    "euc_jp": (0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)),
    "cp950": (0xA1, *range(0xA4, 0xC7)),
    "koi8-r": _CYRILLIC,
    "cp1254": "çğıİöşüâîû",
    "cp1253": _GREEK,
    "iso8859-7": _GREEK,
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "cp1255": "אבגדהוזחטיךכלםמןנסעףפץצקרשת",
    "cp1256": "".join(map(chr, range(0x60C, 0x653))) + "پچژکگ",
    "cp874": "".join(map(chr, range(0xE01, 0xE4E))),
    "iso8859-15": _WESTERN,
    "koi8-u": _CYRILLIC,
    "cp866": _CYRILLIC,
    "iso8859-5": _CYRILLIC,
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
"""Usual pages first, each with its alphabets or the first bytes of its everyday characters."""

# No code page uses these delimiters for the second byte of a character.
_WORD = re.compile(rb"[^\0-/:-?]+")
_MISSPELT = (
    r"[A-Za-z][\u0370-\u1fff\u3040-\ud7ff]|[\u0370-\u1fff\u3040-\ud7ff][a-z]"  # Two scripts.
    r"|^[\xc0-\u024f]{4,}$"  # Nothing but accented letters.
    r"|[a-zß-ÿа-яά-ώ][À-ÞА-ЯΑ-Ω]"  # A capital after a small letter.
)
"""Not compiled until it is needed, since that would slow every start."""
_SAMPLE_WORDS = 1500
_SAMPLE_TEXTS = 50
_STEP = 0.002
"""What a page loses for each more usual one."""


def unusual_words(data: bytes, most: int = _SAMPLE_WORDS) -> list[bytes]:
    """The first words that are not ASCII."""
    lines = (line for line in data.splitlines() if not line.isascii())
    words = (found[0] for line in lines for found in _WORD.finditer(line))
    return list(islice((word for word in words if not word.isascii()), most))


def guess_code_page(texts: Sequence[bytes]) -> str:
    """One page for all the texts.

    >>> guess_code_page(["(NP (JJ naïve) (NN café))".encode("latin-1")])
    'cp1252'
    """
    some = texts[:: 1 + len(texts) // _SAMPLE_TEXTS]
    sample = b" ".join(w for text in some for w in unusual_words(text, _SAMPLE_WORDS // len(some)))
    doubts = {"latin-1": 9.0}  # The last resort, since it has a character for every byte.
    for rank, page in enumerate(_PAGES):
        words = sample.decode(page, "replace").split(" ")
        sound = [word for word in words if "\ufffd" not in word]
        if len(sound) >= 0.98 * len(words):
            doubts[page] = _misfit(sound, page) + _strangeness(sound, page) + rank * _STEP
    return min(doubts, key=doubts.__getitem__)


def _strangeness(words: list[str], page: str) -> float:
    """How unlike any language charset-normalizer finds some words, from 0 to about 1."""
    letters = _PAGES[page]
    if isinstance(letters, str) and min(letters.replace(" ", "")) < "\u0250":
        return 0  # It takes a list of accented words for noise, and would have è be č.
    from charset_normalizer import from_bytes

    sample = " ".join(words).encode(page, "ignore")
    match = from_bytes(sample, cp_isolation=[page], threshold=9, enable_fallback=False).best()
    return match.chaos / 10 + (1 - match.coherence) / 5 if match else 1


@cache
def _alphabets(page: str) -> list[frozenset[str]]:
    letters = _PAGES[page]
    if isinstance(letters, str):
        return [frozenset(alphabet + alphabet.upper()) for alphabet in letters.split()]
    pairs = (bytes([first, second]) for first in letters for second in range(0x40, 0xFF))
    everyday = (pair for pair in pairs if pair[1] > 0xA0 or page in ("cp932", "cp950"))
    return [frozenset(pair.decode(page, "replace") for pair in everyday) - {"\ufffd"}]


def _misfit(words: list[str], page: str) -> float:
    """The share of letters that are foreign to the best alphabet, plus that of odd words."""
    counts = Counter(c for c in "".join(words) if not c.isascii() and c not in _PUNCTUATION)
    native = max(sum(counts[c] for c in letters & counts.keys()) for letters in _alphabets(page))
    odd = sum(bool(re.search(_MISSPELT, word)) + word[1:].isupper() / 4 for word in words)
    return (counts.total() - native) / max(counts.total(), 1) + odd / len(words) / 2
