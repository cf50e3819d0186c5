"""A tree's text as it stands in its file, with line numbers, and with one rule marked."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, safe, width, wrap


class Mark(NamedTuple):
    """A stretch of the text, in characters."""

    start: int
    end: int
    role: Role


def source_text(
    text: str, first_line: int, columns: int, marks: Sequence[Mark] = (), glyphs: Glyphs = UNICODE
) -> Drawing:
    """Later marks lie over earlier ones. A bar stands beside each line that has any of them."""
    roles = [Role.PLAIN] * len(text)
    for start, end, role in marks:
        roles[start:end] = [role] * (end - start)
    rows = text.rstrip().split("\n")
    digits = len(str(first_line + len(rows)))
    lines: list[Line] = []
    focus, start = None, 0
    for number, row in enumerate(rows, first_line):
        styled = _styled(row, roles[start : start + len(row)])
        start += len(row) + 1
        # A whole tree on one line is wrapped. An indented one keeps its shape, and scrolls.
        parts = wrap(styled, max(columns - digits - 2, 1)) if len(rows) == 1 else [styled]
        for place, part in enumerate(parts):
            first = next((n for n, span in enumerate(part) if span.role is not Role.PLAIN), None)
            if first is not None and focus is None:
                focus = (digits + 2 + width(part[:first]), len(lines))
            bar = Span(" ") if first is None else Span(glyphs.heavy.down, Role.RULE_BRANCH)
            margin = Span(f"{'' if place else number:>{digits}}", Role.FAINT)
            lines.append([margin, bar, Span(" "), *part])
    return Drawing(lines, focus or (0, 0), True)


def _styled(row: str, roles: list[Role]) -> Line:
    line: Line = []
    end = column = 0
    for role, run in groupby(roles):
        end += len(list(run))
        expanded = row[:end].expandtabs()
        line.append(Span(safe(expanded[column:]), role))
        column = len(expanded)
    return line
