"""`review` and `demo`."""

import gc
import shlex
import sys
from argparse import Namespace
from pathlib import Path

from treereview.cli.loading import load, status
from treereview.cli.output import wants_ascii
from treereview.errors import AnnotationError, TreereviewError
from treereview.render.lines import safe
from treereview.review.opening import open_for_judging
from treereview.review.review import Review
from treereview.review.verdicts import Verdict
from treereview.treebank.sources import find_inputs
from treereview.wording import counted


def review(given: Namespace) -> int:
    if not (sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()):
        find_inputs(given.paths)
        raise TreereviewError(
            "the reviewer needs a terminal (over SSH, use ssh -t). "
            f"To list the rules instead: treereview rank {shlex.join(given.paths[:3])}"
        )
    gc.disable()  # What is loaded before the first paint stays, so collecting would only delay it.
    try:
        return _run(given)
    finally:
        gc.enable()


def _run(given: Namespace) -> int:
    opened = load(given, open_for_judging)
    if failed := status(given, opened):
        return failed
    if opened.cautions and not _agrees("Use this annotation file all the same? [y/N] "):
        raise AnnotationError("nothing was changed; name another file with -a FILE")

    from treereview.tui.launch import run_review
    from treereview.tui.look import Look

    judged = Review(opened)
    exit_status = run_review(judged, Look(wants_ascii(given.ascii)))
    if exit_status == 0 and judged.judge.store.path.exists():
        print(_summary(judged), file=sys.stderr)
    return exit_status


def demo(given: Namespace) -> int:
    given.paths = [str(sample_folder() / "demo")]
    return review(given)


def sample_folder() -> Path:
    """Inside the package when installed from a wheel; beside src/ in a checkout."""
    package = Path(__file__).parents[1]
    inside = package / "sample_data"
    return inside if inside.is_dir() else package.parents[1] / "sample_data"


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
        text += f", which also keeps {counted(len(absent), 'rule')} no longer in the treebank"
    return safe(text)
