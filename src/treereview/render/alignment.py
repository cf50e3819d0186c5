"""A rule on one line, alone or with others lined up under it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from treereview.grammar.rule import Rule
from treereview.render.cells import cell_len
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Line, Role, Span, merged, safe, width

_Cells = dict[int, Span]
"""By column. The nth daughter of the top rule is in 2n + 1, and what is put before it in 2n."""
_MOTHER = -1


def rule_line(rule: Rule, glyphs: Glyphs = UNICODE) -> Line:
    """Show a rule as it is."""
    return [Span(" ".join([safe(rule.mother), glyphs.arrow, *map(safe, rule.daughters)]))]


def lined_up(
    rule: Rule, others: Sequence[Rule], columns: int, glyphs: Glyphs = UNICODE
) -> Iterator[list[Line]]:
    """Tables of `rule` and, under it, some of `others`: as few as fit. A gap is underscores.

    >>> from treereview.render.lines import plain
    >>> (table,) = lined_up(Rule.parse("NP -> DT NN VBZ"), [Rule.parse("NP -> DT JJ NN VBZ"),
    ...                                                     Rule.parse("NP -> DT NN")], 30)
    >>> for line in table:
    ...     print(plain(line))
    NP → DT    NN VBZ
    NP → DT JJ NN VBZ
    NP → DT    NN ___
    """
    if not others:
        return
    rows = [_cells(rule, other) for other in (rule, *others)]
    used = {column for row in rows for column in row}
    changed = {c for row in rows for c, cell in row.items() if cell.role is not Role.PLAIN}
    near = {c for c in used if any(abs(c - other) <= 2 for other in changed - {_MOTHER})}
    # What all have in common gives way: the mother, then the daughters far from any change.
    for shown in (used, used - {_MOTHER}, near - {_MOTHER}):
        table = _table(rows, sorted(used), shown | changed, glyphs)
        if max(map(width, table)) <= columns:
            break
    else:
        if half := len(others) // 2:
            yield from lined_up(rule, others[:half], columns, glyphs)
            yield from lined_up(rule, others[half:], columns, glyphs)
            return
    yield table


def _cells(rule: Rule, other: Rule) -> _Cells:
    from rapidfuzz.distance import Levenshtein

    role = Role.PLAIN if other.mother == rule.mother else Role.INSERTED
    cells = {_MOTHER: Span(safe(other.mother), role)}
    for edit in Levenshtein.opcodes(rule.daughters, other.daughters):
        theirs = list(map(safe, other.daughters[edit.dest_start : edit.dest_end]))
        if edit.tag == "insert":
            cells[2 * edit.src_start] = Span(" ".join(theirs), Role.INSERTED)
        for offset, place in enumerate(range(edit.src_start, edit.src_end)):
            if edit.tag == "delete":
                cell = Span("_" * cell_len(safe(rule.daughters[place])), Role.DELETED)
            else:
                cell = Span(theirs[offset], Role.PLAIN if edit.tag == "equal" else Role.INSERTED)
            cells[2 * place + 1] = cell
    return cells


def _table(rows: list[_Cells], columns: list[int], shown: set[int], glyphs: Glyphs) -> list[Line]:
    lines: list[Line] = [[] for _ in rows]
    for is_shown, run in groupby((c for c in columns if c in shown or c >= 0), shown.__contains__):
        for column in run if is_shown else [None]:
            absent = Span(glyphs.ellipsis, Role.FAINT) if column is None else Span("")
            cells = [absent if column is None else row.get(column, absent) for row in rows]
            wide = max(cell_len(cell.text) for cell in cells)
            after = f" {glyphs.arrow} " if column == _MOTHER else " "
            for line, cell in zip(lines, cells, strict=True):
                line += [cell, Span(" " * (wide - cell_len(cell.text)) + after)]
    for line in lines:
        while line and not line[-1].text.strip():
            line.pop()
    return list(map(merged, lines))
