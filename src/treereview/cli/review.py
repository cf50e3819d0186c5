"""`review` and `demo`."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from treereview.annotations.model import Verdict
from treereview.cli.loading import RankerWithBar, load, status
from treereview.cli.output import has_terminal, wants_ascii
from treereview.cli.parser import command_in, options_in, parser_of
from treereview.errors import AnnotationError, TreereviewError
from treereview.render.lines import safe
from treereview.review.recent import Recent, remember
from treereview.review.review import Review
from treereview.treebank.inputs.paths import find_inputs
from treereview.tuning import collector_paused
from treereview.wording import counted
from treereview.workspace import open_for_judging

if TYPE_CHECKING:
    from treereview.review.advice import Hinter


def review(given: Namespace) -> int:
    if not has_terminal():
        find_inputs(given.paths)
        raise TreereviewError(
            "the reviewer needs a terminal (over SSH, use ssh -t). "
            f"To list the rules instead: treereview rank {shlex.join(given.paths[:3])}"
        )
    with collector_paused():  # Until the first paint.
        return _run(given)


def _run(given: Namespace) -> int:
    opened = load(given, open_for_judging)
    if failed := status(given, opened):
        return failed
    if opened.cautions and not _agrees("Use this annotation file all the same? [y/N] "):
        raise AnnotationError("nothing was changed; name another file with -a FILE")

    from treereview.tui.app import run_review

    judged = Review(opened, given.grammaticality and partial(_hinter, given.grammaticality))
    assert isinstance(opened.ranker, RankerWithBar)
    opened.ranker.is_quiet = True  # From here on, the screen is the reviewer's.
    _remember(given, judged)
    exit_status = run_review(judged, given.settings.look(wants_ascii(given.ascii)))
    _remember(given, judged)  # The annotation file may be new, or another.
    if exit_status == 0 and judged.judge.store.path.exists():
        print(_summary(judged), file=sys.stderr)
    return exit_status


def _hinter(model_file: Path, checkpoint: Callable[[], None]) -> "Hinter":
    from treereview.research.grammaticality.hints import hinter

    return hinter(model_file, checkpoint)


def demo(given: Namespace) -> int:
    given.paths = [str(sample_folder() / "demo")]
    if given.settings.defaults:
        from treereview.cli.defaults import apply_defaults

        apply_defaults(given)
    return review(given)


def sample_folder() -> Path:
    """Inside the package when installed from a wheel; beside src/ in a checkout."""
    package = Path(__file__).parents[1]
    inside = package / "sample_data"
    return inside if inside.is_dir() else package.parents[1] / "sample_data"


def _remember(given: Namespace, judged: Review) -> None:
    inputs, file = judged.table.treebank.inputs, judged.judge.store.path
    if inputs.pipes:
        return
    options = []
    for option in options_in(parser_of(command_in(["review"])[0])):
        value = vars(given).get(option.dest)
        if value and option.option_strings and option.dest not in ("annotations", "strict"):
            flag, values = option.option_strings[-1], value if isinstance(value, list) else [value]
            options += [flag] if value is True else [f"{flag}={each}" for each in values]
    arguments = (*options, "--", *judged.options.paths)
    with suppress(OSError):  # The current folder may be gone.
        here = str(Path.cwd())
        remember(Recent(str(inputs.root), str(file.absolute()), here, arguments, file.exists()))


def _agrees(question: str) -> bool:
    print(question, end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _summary(review: Review) -> str:
    ledger = review.ledger
    among = review.assignment.includes if review.assignment else slice(None)
    done = ledger.is_done[among]
    judged = f"{int(done.sum()):,} of {counted(len(done), 'rule')} judged"
    text = (
        f"{judged}, {counted(ledger.tally(Verdict.ERROR), 'error')}. Saved in {ledger.store.path}"
    )
    if absent := ledger.absent():
        text += f", which also keeps {counted(len(absent), 'rule')} not found in these trees"
    return safe(text)
