"""One hit of a search, as lines."""

from treereview.grammar.search.found import Hit
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.render.alignment import rule_line
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span
from treereview.render.occurrence import overt_in, whereabouts
from treereview.render.words import marked_sentence


def rule_or_none(table: RuleTable, rule: int, glyphs: Glyphs) -> Line:
    if rule == NO_RULE:
        return [Span("(under no phrase)")]
    return rule_line(table.grammar.rule(rule), glyphs)


def hit_title(table: RuleTable, hit: Hit, glyphs: Glyphs) -> Line:
    """Its rule, and where it is."""
    where = Span(f" {glyphs.dot} {whereabouts(table.treebank, hit.phrase, glyphs)}", Role.FAINT)
    return [*rule_or_none(table, int(table.node_rule[hit.phrase]), glyphs), where]


def hit_words(
    table: RuleTable, hit: Hit, width: int, lines: int, glyphs: Glyphs, empties: bool = True
) -> list[Line]:
    """Its sentence, with what matched in brackets, and with or without its empty elements."""
    treebank = table.treebank
    sentence = treebank.sentence(treebank.tree_of(hit.phrase))
    matched = hit.matched(treebank, sentence)
    is_overt = None if empties else overt_in(table, hit.phrase)
    return marked_sentence(sentence, matched, width, lines, glyphs, is_overt)
