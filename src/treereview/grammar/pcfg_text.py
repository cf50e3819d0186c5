"""A probabilistic grammar as text, which `nltk.PCFG.fromstring` reads."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from treereview.grammar.pcfg import Pcfg, Symbol

_UNQUOTABLE = re.compile("_(?=x)|[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def nltk_text(pcfg: Pcfg, comments: Sequence[str] = ()) -> str:
    """NLTK reads no exponent, so a probability is written out in full."""
    symbols = {d for production in pcfg.productions for d in production.daughters}
    symbols |= {Symbol(production.mother) for production in pcfg.productions}
    written = {symbol: _written(symbol) for symbol in symbols}
    lines: Iterable[str] = (
        f"{written[Symbol(p.mother)]} -> {' '.join(written[d] for d in p.daughters)} "
        f"[{np.format_float_positional(p.probability, trim='0')}]"
        for p in pcfg.productions
    )
    return "\n".join(
        [*(f"# {comment}" for comment in comments), f"%start {pcfg.start}", *lines, ""]
    )


def _written(symbol: Symbol) -> str:
    if not symbol.is_terminal:
        return escaped(symbol.name)
    text = _UNQUOTABLE.sub(lambda found: _code(found[0]), symbol.name)
    return "'" + text + "'" if "'" not in text else '"' + text.replace('"', _code('"')) + '"'


def escaped(label: str) -> str:
    """A nonterminal with the number of each character that NLTK forbids in its place.

    >>> [escaped(label) for label in ("NP-SBJ", "PRP$", "-LRB-", "no_et", "")]
    ['NP-SBJ', 'PRP_x24_', '_x2D_LRB-', 'no_et', '_x_']
    """

    def is_allowed(place: int, letter: str) -> bool:
        if letter == "_":
            return not label.startswith("_x", place)
        return letter.isalpha() or letter.isdecimal() or letter in ("/^<>-" if place else "/")

    return "".join(c if is_allowed(n, c) else _code(c) for n, c in enumerate(label)) or "_x_"


def _code(letter: str) -> str:
    return f"_x{ord(letter):X}_"
