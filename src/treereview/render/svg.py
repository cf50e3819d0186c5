"""What the SVG trees share: text, its width, and the frame. Nothing is loaded or run."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from html import escape

from treereview.render.cells import cell_len
from treereview.render.lines import safe

ELLIPSIS = "…"
PAGE_WIDTH = 860
"""In pixels. More of a tree is unfolded for as long as it stays within this."""
MARGIN = 8
INK, FAINT, ACCENT = "#1f2430", "#646b78", "#0b5cad"
_BRANCH = "#9aa1ad"


def escaped(text: str) -> str:
    """Text for XML or HTML. XML forbids two characters that a terminal does not."""
    return escape(re.sub("[\ufffe\uffff]", "\ufffd", safe(text)))


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """In pixels. The reader's font is not known, so this errs on the wide side."""
    return sum(map(_letter_width, safe(text)))


def _letter_width(letter: str) -> float:
    if (cells := cell_len(letter)) != 1:
        return 7.5 * cells
    if letter in " ijlftrI.,:;'`!|()-":
        return 5
    if letter in "mwMW%@…—æжмшщю":
        return 13
    return 10 if letter.isupper() or letter > "\u052f" else 8.3


@dataclass
class Ink:
    """Lines and texts of one look. Those of the rule are heavier as well as coloured."""

    strokes: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)

    def label(self, x: float, y: float, text: str) -> None:
        self.labels.append(_text(x, y, text))

    def word(self, x: float, y: float, text: str) -> None:
        self.words.append(_text(x, y, text))


def _text(x: float, y: float, text: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}">{escaped(text)}</text>'


def frame(width: float, height: float, title: str, context: Ink, rule: Ink) -> str:
    """A label has a white edge, so it can be read where a branch passes behind it."""
    edged = 'stroke="white" stroke-width="4" paint-order="stroke"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escaped(title)}" '
        'font-family="sans-serif" font-size="13" text-anchor="middle" stroke-linejoin="round">'
        f'<path d="{"".join(context.strokes)}" fill="none" stroke="{_BRANCH}"/>'
        f'<path class="branches" d="{"".join(rule.strokes)}" fill="none" stroke="{ACCENT}" '
        'stroke-width="2.5"/>'
        + _group(f'font-size="12" fill="{FAINT}" {edged}', context.labels)
        + _group(
            f'class="labels" font-size="12" font-weight="bold" fill="{ACCENT}" {edged}', rule.labels
        )
        + _group(f'fill="{FAINT}"', context.words)
        + _group(f'class="words" fill="{INK}"', rule.words)
        + "</svg>"
    )


def _group(attributes: str, parts: Iterable[str]) -> str:
    return f"<g {attributes}>{''.join(parts)}</g>"
