"""Open what the command line names, and say what was wrong with it."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from treereview.cli.arguments import options_of
from treereview.cli.output import progress_bar, warn
from treereview.ranking.ranker import Ranker
from treereview.review.opening import Opened, open_for_reading
from treereview.review.options import Options
from treereview.treebank.reading import Progress
from treereview.treebank.treebank import Problem
from treereview.wording import counted

_PROBLEMS_SHOWN = 20


def load(
    given: Namespace, opener: Callable[[Options, Progress], Opened] = open_for_reading
) -> Opened:
    with progress_bar("Reading") as progress:
        opened = opener(options_of(given), progress)
    skipped = problems(opened.ranker)
    for problem in skipped[: None if given.strict else _PROBLEMS_SHOWN]:
        warn(str(problem))
    if skipped:
        rest = "; --strict lists them all" * (len(skipped) > _PROBLEMS_SHOWN and not given.strict)
        warn(f"skipped {counted(len(skipped), 'damaged tree')}{rest}")
    for caution in opened.cautions:
        warn(caution)
    return opened


def problems(ranker: Ranker) -> list[Problem]:
    """Those of the treebank, and of the reference."""
    tables = (ranker.table, ranker.reference)
    return list(dict.fromkeys(problem for table in tables for problem in table.treebank.problems))


def problems_json(opened: Opened) -> list[dict[str, Any]]:
    return [asdict(problem) for problem in problems(opened.ranker)]


def status(given: Namespace, opened: Opened) -> int:
    return int(given.strict and bool(problems(opened.ranker)))
