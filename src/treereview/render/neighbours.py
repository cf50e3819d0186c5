"""The sentences before and after one, as running text."""

from treereview.grammar.table import RuleTable
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.render.occurrence import overt_in
from treereview.treebank.sentence import unescaped


def neighbours(
    table: RuleTable, node: int, columns: int, rows: int, glyphs: Glyphs
) -> tuple[list[Line], list[Line]]:
    """Each in at most `rows` lines, cut at the end that is far from the node's own sentence."""
    treebank = table.treebank
    tree = treebank.tree_of(node)
    in_file = treebank.trees_in(int(treebank.tree_file[tree]))

    def said(name: str, other: int, edge: str) -> list[Line]:
        lead = Span(f"{name}: ", Role.HEADING)
        if other not in in_file:
            return wrap([lead, Span(f"the file {edge} here", Role.FAINT)], columns, 2)[:rows]
        is_overt = overt_in(table, int(treebank.tree_start[other]))
        leaves = treebank.sentence(other).leaves
        words = [safe(unescaped(leaf.word or "")) for leaf in leaves if is_overt[leaf.index]]
        for kept in range(min(len(words), columns * rows // 2), -1, -1):
            cut = [glyphs.ellipsis] * (kept < len(words))
            shown = [*cut, *words[len(words) - kept :]] if other < tree else [*words[:kept], *cut]
            lines = wrap([lead, Span(" ".join(shown), Role.FAINT)], columns, 2)
            if len(lines) <= rows:
                break
        return lines[:rows]

    return said("Before", tree - 1, "starts"), said("After", tree + 1, "ends")
