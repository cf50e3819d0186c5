"""A whole tree as an indented list."""

from treereview.render.boxes import shown_label, shown_root
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, merged, safe, width
from treereview.treebank.sentence import Node, Sentence

INLINE_CELLS = 50
"""A phrase of nothing but tags has them on its own line if they take no more than this."""


def outline(sentence: Sentence, node: Node, glyphs: Glyphs = UNICODE) -> Drawing:
    """Show every phrase on a line, with a cursor at `node` and heavy branches to her daughters."""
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
        inline = [] if is_mother else _inline_tags(current, word_role)
        lines.append(merged([margin, *branches, *_entry(current, role, word_role), *inline]))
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


def _entry(node: Node, role: Role, word_role: Role) -> Line:
    label = Span(shown_label(node), role)
    return [label, Span(" "), Span(safe(node.word), word_role)] if node.word else [label]


def _inline_tags(phrase: Node, word_role: Role) -> Line:
    """The daughters of a short phrase that has only tags, each in brackets with its word."""
    if any(daughter.word is None for daughter in phrase.daughters):
        return []
    spans: Line = []
    for tag in phrase.daughters:
        entry = _entry(tag, Role.LABEL, word_role)
        spans += [Span(" (", Role.BRANCH), *entry, Span(")", Role.BRANCH)]
    return spans if width(spans) <= INLINE_CELLS else []
