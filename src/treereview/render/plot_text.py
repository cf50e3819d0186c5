"""A plot as lines for a terminal."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from string import ascii_letters

from treereview.render.glyphs import Glyphs
from treereview.render.lines import Line, Role, Span, clip, merged, safe, width, wrap
from treereview.render.plots import Axis, Plot, Point

_MARKS = "●○▲△■□◆◇×+"
_ASCII_MARKS = "*o#x@=%v&~"
_COLOURS = (Role.RULE_BRANCH, Role.KEY, Role.INSERTED, Role.DELETED, Role.PLAIN)
_LEAST_COLUMNS = 10

Cell = tuple[int, int]
"""A column and a row, from the bottom left."""


def plot_lines(plot: Plot, columns: int, rows: int, glyphs: Glyphs) -> list[Line]:
    """Draw in so many columns, with about so many rows above the horizontal axis.

    Each series has a mark of its own. Series that run through the same cells take turns.
    """
    x_axis, y_axis = plot.axes(max(columns // 14, 1), max(rows // 3, 1))
    margin = max(map(len, y_axis.labels)) + 1
    # Whole rows between the ticks keep them evenly spaced.
    steps = len(y_axis.ticks) - 1
    between = max(round((rows - 1) / steps), 1)
    right, top = max(columns - margin - 1, _LEAST_COLUMNS) - 1, steps * between

    marks = [_mark(number, glyphs) for number in range(len(plot.series))]
    cells: defaultdict[Cell, list[Span]] = defaultdict(list)
    for series, mark in zip(plot.series, marks, strict=True):
        points = [(x_axis.share(x) * right, y_axis.share(y) * top) for x, y in plot.shown(series)]
        for cell in _cells(points, series.joined):
            cells[cell].append(mark)

    x_name, y_name = map(safe, plot.axis_names)
    lines = [*wrap([Span(safe(plot.title), Role.HEADING)], columns), [Span(y_name, Role.FAINT)]]
    strokes, labels = (
        glyphs.light,
        dict(zip(range(0, top + 1, between), y_axis.labels, strict=True)),
    )
    for row in range(top, -1, -1):
        label = Span(f"{labels.get(row, ''):>{margin - 1}} ")
        edge = Span(strokes.back_fork if row in labels else strokes.down, Role.BRANCH)
        across = (cells.get((column, row), [Span(" ")]) for column in range(right + 1))
        lines.append([label, edge, *(here[n % len(here)] for n, here in enumerate(across))])
    lines += _horizontal_axis(x_axis, margin, right, glyphs)
    lines.append([Span(" " * (margin + 1)), Span(x_name, Role.FAINT)])
    lines += _legend(plot, marks, columns)
    return [clip(line, columns, glyphs.ellipsis) for line in lines]


def _mark(number: int, glyphs: Glyphs) -> Span:
    marks = _ASCII_MARKS if glyphs.arrow.isascii() else _MARKS
    marks += "".join(letter for letter in ascii_letters if letter not in marks)
    return Span(marks[number % len(marks)], _COLOURS[number % len(_COLOURS)])


def _cells(points: list[Point], joined: bool) -> set[Cell]:
    """The cells of the points and, if they are joined, enough in between to leave no gap."""
    cells = {(round(x), round(y)) for x, y in points}
    for (x, y), (next_x, next_y) in pairwise(points) if joined else ():
        steps = max(abs(round(next_x) - round(x)), abs(round(next_y) - round(y)))
        for step in range(1, steps):
            along = step / steps
            cells.add((round(x + along * (next_x - x)), round(y + along * (next_y - y))))
    return cells


def _horizontal_axis(axis: Axis, margin: int, right: int, glyphs: Glyphs) -> list[Line]:
    """The line, and under it as many of the ticks' labels as fit."""
    strokes, places = glyphs.light, [round(axis.share(tick) * right) for tick in axis.ticks]
    bar = "".join(strokes.middle if n in places else strokes.across for n in range(right + 1))
    labels = ""
    for place, label in zip(places, axis.labels, strict=True):
        start = margin + 1 + min(place - len(label) // 2, right + 1 - len(label))
        if start > len(labels) or not labels:
            labels = labels.ljust(start) + label
    return [[Span(" " * margin + strokes.corner + bar, Role.BRANCH)], [Span(labels)]]


def _legend(plot: Plot, marks: list[Span], columns: int) -> Iterator[Line]:
    line: Line = []
    for series, mark in zip(plot.series, marks, strict=True):
        entry = [Span("  "), mark, Span(f" {safe(series.name)}")]
        if line and width(line + entry) > columns:
            yield merged(line)
            line = []
        line += entry
    if line:
        yield merged(line)
