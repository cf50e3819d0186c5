"""A plot in the terminal."""

import shutil

from treereview.cli.output import glyphs_for, print_lines
from treereview.render.plots import Plot, plot_lines

_PLOT_COLUMNS, _PLOT_ROWS = 100, 19


def print_plot(plot: Plot, asked_ascii: bool) -> None:
    columns = min(max(shutil.get_terminal_size((80, 24)).columns, 30), _PLOT_COLUMNS)
    print_lines([[], *plot_lines(plot, columns, _PLOT_ROWS, glyphs_for(asked_ascii))])
