"""A dependency occurrence as SVG: arcs over the words nearest to the rule's head."""

from collections import deque
from dataclasses import dataclass
from itertools import accumulate, pairwise

from treereview.render.dependency.words import Word, Words
from treereview.render.svg import ELLIPSIS, MARGIN, Ink, frame, text_width
from treereview.treebank.sentence import Node, Sentence

_ROW, _GAP = 22, 14
_WORD_CELLS, _LEFT_OUT_CELLS = 40, 14
_STEM = 6
"""Arcs leave a word this far beside the arrow that arrives at it."""


@dataclass(frozen=True)
class _Column:
    text: str
    width: float
    word: Word | None = None
    """None for words that are left out between two that are drawn."""


def arcs_svg(sentence: Sentence, mother: Node, title: str, width: int) -> str:
    words = Words(sentence, mother, ELLIPSIS)
    columns = _columns(words, _nearest(words, width))
    edges = list(accumulate((column.width for column in columns), initial=float(MARGIN)))
    middles = [(left + right) / 2 for left, right in pairwise(edges)]
    across = {c.word: x for c, x in zip(columns, middles, strict=True) if c.word}
    levels = _levels(across)
    base = 20 + _ROW * (max(levels.values(), default=0) + 1)

    context, rule = Ink(), Ink()
    for column, x in zip(columns, middles, strict=True):
        word = column.word
        if word is None:
            context.word(x, base + 16, column.text)
            context.label(x, base + 33, ELLIPSIS)
            continue
        (rule if words.in_rule(word.place) else context).word(x, base + 16, column.text)
        (rule if word is words.head else context).label(x, base + 33, word.tag)
        layer = rule if word.governor is words.head else context
        if word.governor and word in levels:
            side = 1 if x > across[word.governor] else -1
            start, top = across[word.governor] + side * _STEM, base - _ROW * levels[word]
            layer.strokes.append(
                f"M{start:.0f} {base}V{top + 6}q0 -6 {6 * side} -6"
                f"H{x - 6 * side:.0f}q{6 * side} 0 {6 * side} 6V{base}"
            )
            layer.label((start + x) / 2, top - 6, word.relation)
        else:
            layer.strokes.append(f"M{x:.0f} 20V{base}")
            layer.label(x, 15, word.relation)
        layer.strokes.append("m-3 -6l3 6l3 -6")
    return frame(edges[-1] + MARGIN, base + 42, title, context, rule)


def _nearest(words: Words, width: int) -> set[Word]:
    """The head and its dependents, and then other words for as long as they fit."""
    drawn = {words.head, *words.head.dependents}
    waiting = deque(
        [words.head.governor, *(d for w in words.head.dependents for d in w.dependents)]
    )
    while waiting:
        word = waiting.popleft()
        if word is None:  # Above a root there are only the other roots.
            waiting.extend(root for root in words.roots if root not in drawn)
            continue
        if word in drawn:
            continue
        if sum(column.width for column in _columns(words, drawn | {word})) + 2 * MARGIN <= width:
            drawn.add(word)
            waiting.extend([word.governor, *word.dependents])
    return drawn


def _columns(words: Words, drawn: set[Word]) -> list[_Column]:
    columns: list[_Column] = []
    ordered = sorted(drawn, key=lambda word: word.place)
    for before, word in zip([None, *ordered], ordered, strict=False):
        if before and before.place + 1 < word.place:
            text = words.brief(before.place + 1, word.place, _LEFT_OUT_CELLS)
            columns.append(_Column(text, text_width(text) + _GAP))
        text = word.text[: _WORD_CELLS - 1] + ELLIPSIS if word.text[_WORD_CELLS:] else word.text
        # The arc between two neighbours is as long as half of each column.
        short = [w for w in word.dependents if w in drawn and abs(w.place - word.place) == 1]
        texts = [text, word.tag, word.relation, *(other.relation for other in short)]
        columns.append(_Column(text, max(map(text_width, texts)) + _GAP, word))
    return columns


def _levels(across: dict[Word, float]) -> dict[Word, int]:
    """The row of the arc to each word whose governor is drawn: above all shorter ones it meets."""
    spans = {
        word: sorted((x, across[word.governor]))
        for word, x in across.items()
        if word.governor and word.governor in across
    }
    levels: dict[Word, int] = {}
    for word in sorted(spans, key=lambda word: spans[word][1] - spans[word][0]):
        left, right = spans[word]
        met = (
            n for other, n in levels.items() if spans[other][0] < right and left < spans[other][1]
        )
        levels[word] = 1 + max(met, default=0)
    return levels
