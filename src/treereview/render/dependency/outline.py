"""A whole dependency tree, a word a line."""

from typing import NamedTuple

from treereview.render.cells import cell_len
from treereview.render.dependency.words import Word, Words
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, fitted, merged, width
from treereview.render.phrase.boxes import WORD_CELLS
from treereview.treebank.sentence import Node, Sentence


class _Subtree(NamedTuple):
    """A word, with the branches before the lines above its own, its own, and those below."""

    word: Word
    above: Line
    own: Line
    below: Line


def outline_dependencies(sentence: Sentence, node: Node, glyphs: Glyphs) -> Drawing:
    """Show each word between its left and right dependents, whose relations are indented.

    That is the order of the sentence unless arcs cross; the words' numbers tell where they do.
    """
    words = Words(sentence, node, glyphs.ellipsis)
    digits = len(str(len(words.all)))
    word_cells = min(WORD_CELLS, max(cell_len(word.text) for word in words.all))
    tag_cells = max(cell_len(word.tag) for word in words.all)
    lines: list[Line] = []
    focus = (0, 0)
    # A word waits twice: to be put among its dependents, and then to be written.
    waiting = [(_Subtree(root, [], [], []), False) for root in reversed(words.roots)]
    while waiting:
        subtree, is_due = waiting.pop()
        word = subtree.word
        if not is_due:
            parts = [(each, False) for each in _dependents(subtree, words.head, glyphs)]
            parts.append((subtree, True))
            waiting += sorted(parts, key=lambda part: -part[0].word.place)
            continue
        is_head = word is words.head
        text = Span(word.text, Role.RULE_WORD if words.in_rule(word.place) else Role.WORD)
        line = [
            Span(f"{glyphs.cursor} ", Role.RULE_BRANCH) if is_head else Span("  "),
            Span(f"{word.place + 1:>{digits}} ", Role.FAINT),
            *fitted([text], word_cells, glyphs.ellipsis),
            Span(" "),
        ]
        if is_head:
            focus = (width(line), len(lines))
        line += [
            Span(word.tag, Role.RULE_LABEL if is_head else Role.LABEL),
            Span(" " * (tag_cells - cell_len(word.tag) + 2)),
            *subtree.own,
            Span(word.relation, Role.RULE_LABEL if word.governor is words.head else Role.LABEL),
        ]
        if cell_len(word.text) > word_cells:
            line += [Span("  "), text]  # too long for its column, so it is whole here
        lines.append(merged(line))
    return Drawing(lines, focus, complete=True)


def _dependents(subtree: _Subtree, head: Word, glyphs: Glyphs) -> list[_Subtree]:
    word = subtree.word
    strokes = glyphs.heavy if word is head else glyphs.light
    role = Role.RULE_BRANCH if word is head else Role.BRANCH
    trunk, blank = Span(f"{strokes.down}  ", role), Span("   ", role)
    dependents = []
    for dependent in word.dependents:
        is_left = dependent.place < word.place
        outer = subtree.above if is_left else subtree.below
        is_first = is_left and dependent is word.dependents[0]
        is_last = not is_left and dependent is word.dependents[-1]
        joint = strokes.first if is_first else strokes.corner if is_last else strokes.fork
        dependents.append(
            _Subtree(
                dependent,
                above=merged([*outer, blank if is_first else trunk]),
                own=[*outer, Span(f"{joint}{strokes.across} ", role)],
                below=merged([*outer, blank if is_last else trunk]),
            )
        )
    return dependents
