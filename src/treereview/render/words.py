"""A sentence as running text, with the words of one node marked."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from treereview.render.fitting import shorten
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Line, Role, Span, clip, merged, safe, wrap
from treereview.treebank.arrays import Flags
from treereview.treebank.sentence import HEAD, Node, Sentence, unescaped


class MarkedWord(NamedTuple):
    text: str
    run: int
    """Which run of marked words it is in, counting from 1; 0 if it is not marked."""
    is_head: bool = False


class _Ends(NamedTuple):
    """How a run of marked words is set off."""

    before: str
    after: str
    role: Role


def marked_sentence(
    sentence: Sentence,
    node: Node,
    width: int,
    max_lines: int,
    glyphs: Glyphs = UNICODE,
    is_overt: Flags | None = None,
    pointed: bool = False,
) -> list[Line]:
    """Wrap the sentence with the node's words in brackets or, if `pointed`, between pointers.

    If it is too long, the furthest context is left out first, then the middle of the span.
    In a dependency tree the head word stands out, and is the last to go.
    `is_overt` has a flag for each node of the sentence. With it, empty elements are left out,
    unless they are all that there is to mark.
    """
    if max_lines < 1:
        return []
    words = _words(sentence, node, is_overt)
    ends = (
        _Ends(glyphs.pointers[0], glyphs.pointers[1], Role.POINTED)
        if pointed
        else _Ends("[", "]", Role.RULE_WORD)
    )
    # No more words than this can fit, since each takes a cell and a space.
    most = min(len(words), (width + 1) // 2 * max_lines)
    if most == len(words):
        lines = wrap(_line(words, range(most), glyphs, ends), width)
        if len(lines) <= max_lines:
            return lines
    order = _by_importance(words)

    def keeping(count: int) -> list[Line]:
        return wrap(_line(words, sorted(order[:count]), glyphs, ends), width)

    count = bisect_left(range(1, most + 1), True, key=lambda n: len(keeping(n)) > max_lines)
    if count and count >= min(2, sum(bool(word.run) for word in words)):
        return keeping(count)
    return [clip(_span_alone(words, width, glyphs, ends), width, glyphs.ellipsis)]


def _span_alone(words: list[MarkedWord], width: int, glyphs: Glyphs, ends: _Ends) -> Line:
    """The marked words with no context. A gap among them is an ellipsis."""
    marked: list[str] = []
    for word, previous in zip(words, [MarkedWord("", 0), *words], strict=False):
        if word.run:
            marked += [glyphs.ellipsis, word.text] if marked and not previous.run else [word.text]
    text = shorten(marked, width - 2, glyphs.ellipsis)
    return [Span(ends.before + text + ends.after, ends.role)]


def _words(sentence: Sentence, node: Node, is_overt: Flags | None) -> list[MarkedWord]:
    marked = set(node.leaves())
    empty = {leaf for leaf in sentence.leaves if is_overt is not None and not is_overt[leaf.index]}
    if marked <= empty:
        empty -= marked
    words: list[MarkedWord] = []
    runs = 0
    for leaf in sentence.leaves:
        if leaf in empty:
            continue
        text = safe(unescaped(leaf.word or ""))
        if leaf in marked:
            if not words or not words[-1].run:
                runs += 1
            is_head = leaf.parent is node and leaf.relation == HEAD
            words.append(MarkedWord(text, runs, is_head))
        elif text:
            words.append(MarkedWord(text, 0))
    return words


def _by_importance(words: list[MarkedWord]) -> list[int]:
    """The words' places: the marked ones from both ends inwards, then the rest outwards."""
    marked = [place for place, word in enumerate(words) if word.run]
    inwards = sorted(range(len(marked)), key=lambda n: min(n, len(marked) - 1 - n))
    inwards.sort(key=lambda n: not words[marked[n]].is_head)

    def distance(place: int) -> int:
        after = bisect_left(marked, place)
        return min((abs(place - near) for near in marked[max(0, after - 1) : after + 1]), default=0)

    context = sorted((place for place, word in enumerate(words) if not word.run), key=distance)
    return [marked[n] for n in inwards] + context


def _line(words: list[MarkedWord], kept: Iterable[int], glyphs: Glyphs, ends: _Ends) -> Line:
    """The kept words, with brackets around each run and an ellipsis for each omission."""
    shown: list[MarkedWord] = []
    previous = -1
    for place in kept:
        word = words[place]
        if place > previous + 1:
            within_run = bool(shown) and shown[-1].run == word.run
            shown.append(MarkedWord(glyphs.ellipsis, word.run if within_run else 0))
        shown.append(word)
        previous = place
    if previous + 1 < len(words):
        shown.append(MarkedWord(glyphs.ellipsis, 0))
    spans: list[Span] = []
    for run, group in groupby(shown, key=lambda word: word.run):
        role = ends.role if run else Role.WORD
        inside: list[Span] = []
        for is_head, part in groupby((w for w in group if w.text), key=lambda word: word.is_head):
            text = " ".join(word.text for word in part)
            inside += [Span(" ", role), Span(text, Role.RULE_LABEL if is_head else role)]
        if spans:
            spans.append(Span(" ", Role.WORD))
        before, after = (ends.before, ends.after) if run else ("", "")
        spans += [Span(before, role), *inside[1:], Span(after, role)]
    return merged(spans)
