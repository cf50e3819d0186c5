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
            daughters += [Span(f"[-{safe(label)}]", Role.DELETED) for label in ours]
            added += [Span(f"[+{safe(label)}]", Role.INSERTED) for label in theirs]
    role = Role.PLAIN if other.mother == rule.mother else Role.INSERTED
    return _line(Span(safe(other.mother), role), daughters + added, glyphs)


def _line(mother: Span, daughters: list[Span], glyphs: Glyphs) -> Line:
    spans = [mother, Span(f" {glyphs.arrow}")]
    for daughter in daughters:
        spans += [Span(" "), daughter]
    return merged(spans)
