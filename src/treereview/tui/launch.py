"""Run the app so that, however it ends, no verdict ends with it."""

import gc
import sys

from treereview.review.review import Review
from treereview.tui.app import ReviewApp
from treereview.tui.look import Look
from treereview.tui.signals import ending_on_signals


def run_review(review: Review, look: Look) -> int:
    """Returns the exit status."""
    app = ReviewApp(review, look)
    gc.freeze()  # What was loaded stays for good, so the collector need not pause to look at it.
    gc.enable()
    sys.setswitchinterval(0.0005)  # A key should not wait for background work to yield.
    with ending_on_signals(app, lambda: _secure(app)):
        app.run(mouse=False)
    review.background.cancel(wait_seconds=0.2)  # What takes longer ends with the process.
    return app.return_code or (2 if review.judge.store.unsaved else 0)


def _secure(app: ReviewApp) -> None:
    """Get every verdict onto some disk."""
    app.keep_typed_note()
    judge = app.review.judge
    judge.save()
    if not judge.store.unsaved:
        return
    rescued = judge.store.rescue()
    print(f"treereview: {judge.failure}", file=sys.stderr)
    if rescued:
        print(f"All verdicts are in {rescued}. Open it with: -a {rescued}", file=sys.stderr)
    else:
        print("No disk has room. Copy this into a file, and open that with -a:", file=sys.stderr)
        print(judge.store.text(), file=sys.stderr)
