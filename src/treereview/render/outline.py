"""A whole tree as an indented list."""

from treereview.render.coverage import coverage, has_gap, runs
from treereview.render.dependency.outline import outline_dependencies
from treereview.render.dependency.words import has_heads
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, merged, safe, width
from treereview.render.phrase.boxes import shown_label, shown_root
from treereview.treebank.sentence import Node, Sentence, unescaped

INLINE_CELLS = 50
"""A phrase of nothing but tags has them on its own line if they take no more than this."""


def outline(sentence: Sentence, node: Node, glyphs: Glyphs = UNICODE) -> Drawing:
    """Show every phrase on a line, with a cursor at `node` and heavy branches to her daughters.

    If a phrase has a gap, the lines cannot follow the sentence, so the words are numbered.
    """
    if has_heads(sentence):
        return outline_dependencies(sentence, node, glyphs)
    covered = coverage(sentence)
    numbered = any(map(has_gap, covered))
    in_rule = set(node.walk())
    lines: list[Line] = []
    focus = (0, 0)
    # Each node waits with the branches before its own label and those before its daughters'.
    waiting: list[tuple[Node, Line, Line]] = [(shown_root(sentence, node), [], [])]
    while waiting:
        current, branches, trunks = waiting.pop()
        is_mother = current is node
        margin = Span(f"{glyphs.cursor} ", Role.RULE_BRANCH) if is_mother else Span("  ")
        if is_mother:
            focus = (width([margin, *branches]), len(lines))
        role = Role.RULE_LABEL if is_mother or current.parent is node else Role.LABEL
        word_role = Role.RULE_WORD if current in in_rule else Role.WORD
        inline = [] if is_mother else _inline_tags(current, word_role, numbered)
        entry = _entry(current, role, word_role, numbered)
        lines.append(merged([margin, *branches, *entry, *inline, *_gaps(covered[current.index])]))
        if inline or not current.daughters:
            continue
        strokes = glyphs.heavy if is_mother else glyphs.light
        role = Role.RULE_BRANCH if is_mother else Role.BRANCH
        *others, last = current.daughters
        corner = Span(f"{strokes.corner}{strokes.across} ", role)
        waiting.append((last, [*trunks, corner], merged([*trunks, Span("   ", role)])))
        fork = [*trunks, Span(f"{strokes.fork}{strokes.across} ", role)]
        trunk = merged([*trunks, Span(f"{strokes.down}  ", role)])
        waiting.extend((daughter, fork, trunk) for daughter in reversed(others))
    return Drawing(lines, focus, complete=True)


def _entry(node: Node, role: Role, word_role: Role, numbered: bool) -> Line:
    label = Span(shown_label(node), role)
    if not node.word:
        return [label]
    number = Span(f"{node.end}:" if numbered else "", Role.FAINT)
    return [label, Span(" "), number, Span(safe(unescaped(node.word)), word_role)]


def _gaps(words: int) -> Line:
    """Which words a phrase has, if it has a gap."""
    if not has_gap(words):
        return []
    spans = (f"{start + 1}-{end}" if end > start + 1 else str(end) for start, end in runs(words))
    return [Span(f"  words {', '.join(spans)}", Role.FAINT)]


def _inline_tags(phrase: Node, word_role: Role, numbered: bool) -> Line:
    """The daughters of a short phrase that has only tags, each in brackets with its word."""
    if any(daughter.word is None for daughter in phrase.daughters):
        return []
    spans: Line = []
    for tag in phrase.daughters:
        entry = _entry(tag, Role.LABEL, word_role, numbered)
        spans += [Span(" (", Role.BRANCH), *entry, Span(")", Role.BRANCH)]
    return spans if width(spans) <= INLINE_CELLS else []
