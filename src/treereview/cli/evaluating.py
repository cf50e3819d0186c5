"""What the `evaluate` commands share: treebanks without verdicts, and a plot."""

import shutil
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from treereview.cli.loading import load, problems_json, status
from treereview.cli.output import glyphs_for, print_lines
from treereview.errors import TreebankError
from treereview.render.plot_text import plot_lines
from treereview.render.plots import Plot
from treereview.review.opening import Opened, open_ranker
from treereview.treebank.labels import Notation

_PLOT_COLUMNS, _PLOT_ROWS = 100, 19


def load_each(given: Namespace, *treebanks: Sequence[str]) -> list[Opened]:
    """Open treebanks whose rules are to be compared, each from its paths."""
    opened = [
        load(
            Namespace(**{**vars(given), "paths": paths}),
            lambda options, progress: Opened(options, open_ranker(options, progress)),
        )
        for paths in treebanks
    ]
    names = {
        each.ranker.table.treebank.notation is Notation.DEPENDENCY: " ".join(each.options.paths)
        for each in opened
    }
    if len(names) > 1:
        raise TreebankError(
            f"{names[True]} has dependency trees and {names[False]} has phrase structure, "
            "so they share no rules"
        )
    return opened


def all_problems(opened: Sequence[Opened]) -> list[dict[str, Any]]:
    return [problem for each in opened for problem in problems_json(each)]


def worst_status(given: Namespace, opened: Sequence[Opened]) -> int:
    return max(status(given, each) for each in opened)


def print_plot(plot: Plot, asked_ascii: bool) -> None:
    columns = min(max(shutil.get_terminal_size((80, 24)).columns, 30), _PLOT_COLUMNS)
    print_lines([[], *plot_lines(plot, columns, _PLOT_ROWS, glyphs_for(asked_ascii))])
