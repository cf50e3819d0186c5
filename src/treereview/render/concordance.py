"""Many cases at a glance: a line for each, lined up on the node, and the rows of their tally."""

from collections.abc import Iterable, Sequence

from treereview.grammar.table import NO_RULE, RuleTable
from treereview.render.cells import cell_len
from treereview.render.fitting import shorten
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, fitted, safe, shifted
from treereview.render.occurrence import rule_or_none
from treereview.search.breakdown import Heading
from treereview.treebank.sentence import Node, Sentence, unescaped


def heading_line(table: RuleTable, heading: Heading, glyphs: Glyphs) -> Line:
    if isinstance(heading, str) and heading:
        return [Span(safe(heading), Role.HEADING)]
    return rule_or_none(table, heading if isinstance(heading, int) else NO_RULE, glyphs)


def concordance_line(
    sentence: Sentence, marked: Sequence[Node], cells: int, glyphs: Glyphs
) -> Line:
    """The marked leaves start in the same column on every line of this width."""
    left = max(cells * 2 // 5, 1)
    before = _text(leaf for leaf in sentence.leaves[: marked[0].start] if leaf.is_overt)
    after = _text(leaf for leaf in sentence.leaves[marked[-1].end :] if leaf.is_overt)
    own = [leaf for leaf in marked if leaf.is_overt] or marked
    words = shorten([_text([leaf]) for leaf in own], max(cells * 2 // 5, 1), glyphs.ellipsis)
    start = [Span(" " * left + before, Role.WORD)]
    start = shifted(start, cell_len(start[0].text) - left)
    middle = Span(f"{glyphs.pointers[0]}{words}{glyphs.pointers[1]}", Role.POINTED)
    return fitted([*start, Span(" "), middle, Span(f" {after}", Role.WORD)], cells, glyphs.ellipsis)


def _text(leaves: Iterable[Node]) -> str:
    return safe(" ".join(unescaped(leaf.word) for leaf in leaves if leaf.word))
