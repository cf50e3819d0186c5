"""A rule on one line, alone or set against another."""

from treereview.grammar.rule import Rule
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Line, Role, Span, merged, safe


def rule_line(rule: Rule, glyphs: Glyphs = UNICODE) -> Line:
    """Show a rule as it is."""
    return _line(Span(safe(rule.mother)), [Span(safe(" ".join(rule.daughters)))], glyphs)


def aligned(rule: Rule, other: Rule, glyphs: Glyphs = UNICODE) -> Line:
    """Show `other`, marking the fewest insertions and deletions that make it from `rule`.

    >>> from treereview.render.lines import plain
    >>> plain(aligned(Rule.parse("NP -> DT NN VBZ"), Rule.parse("NP -> DT JJ NN")))
    'NP → DT [+JJ] NN [-VBZ]'
    """
    from rapidfuzz.distance import Indel

    daughters: list[Span] = []
    added: list[Span] = []  # held back, so that a replacement reads [-old] [+new]
    for edit in Indel.opcodes(rule.daughters, other.daughters):
        ours = rule.daughters[edit.src_start : edit.src_end]
        theirs = other.daughters[edit.dest_start : edit.dest_end]
        if edit.tag == "equal":
            daughters += [*added, Span(safe(" ".join(theirs)))]
            added = []
        else:
            daughters += _change("-", ours, Role.DELETED, glyphs)
            added += _change("+", theirs, Role.INSERTED, glyphs)
    role = Role.PLAIN if other.mother == rule.mother else Role.INSERTED
    return _line(Span(safe(other.mother), role), daughters + added, glyphs)


def _change(sign: str, labels: tuple[str, ...], role: Role, glyphs: Glyphs) -> list[Span]:
    """The sign stands apart from a label that starts with another, like -NONE- or a comma."""
    text = safe(" ".join(labels))
    return [Span(f"[{sign}{glyphs.tie * (not text[0].isalnum())}{text}]", role)] if text else []


def _line(mother: Span, daughters: list[Span], glyphs: Glyphs) -> Line:
    spans = [mother, Span(f" {glyphs.arrow}")]
    for daughter in daughters:
        spans += [Span(" "), daughter]
    return merged(spans)
