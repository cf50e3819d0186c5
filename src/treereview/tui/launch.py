"""Run the app so that, however it ends, no verdict ends with it."""

import asyncio
import contextlib
import gc
import os
import signal
import sys
import threading

from treereview.review.review import Review
from treereview.tui.app import ReviewApp
from treereview.tui.look import Look

_GRACE_SECONDS = 10.0
_SIGNALS = [
    getattr(signal, name) for name in ("SIGHUP", "SIGTERM", "SIGINT") if hasattr(signal, name)
]


def run_review(review: Review, look: Look) -> int:
    """Returns the exit status."""
    app = ReviewApp(review, look)
    stopping = threading.Lock()

    def stop(number: int) -> None:
        """Deal with the keys that have already come, then go."""
        app.keep_typed_note()
        if number == getattr(signal, "SIGHUP", None):
            abandon(number)  # There is no terminal left to restore.
        app.exit(return_code=128 + number)

    def abandon(number: int) -> None:
        if stopping.acquire(blocking=False):
            with contextlib.suppress(OSError):
                _secure(app)
            os._exit(128 + number)

    def on_signal(number: int, _frame: object) -> None:
        # Output to a dead terminal would fail, and in the end block the keys behind it.
        if number == getattr(signal, "SIGHUP", None):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        loop.call_soon_threadsafe(loop.call_later, 0.05, app.call_later, stop, number)
        watchdog = threading.Timer(_GRACE_SECONDS, abandon, [number])
        watchdog.daemon = True
        watchdog.start()

    gc.freeze()  # What was loaded stays for good, so the collector need not pause to look at it.
    loop = asyncio.new_event_loop()
    before = {number: signal.signal(number, on_signal) for number in _SIGNALS}
    try:
        app.run(mouse=False, loop=loop)
    finally:
        stopping.acquire()
        saved = _secure(app)
        for number, handler in before.items():
            signal.signal(number, handler)
    return app.return_code or (0 if saved else 2)


def _secure(app: ReviewApp) -> bool:
    """Get every verdict onto some disk. Returns whether that is the annotation file."""
    app.keep_typed_note()
    judge = app.review.judge
    judge.save()
    if not judge.store.unsaved:
        return True
    rescued = judge.store.rescue()
    print(f"treereview: {judge.failure}", file=sys.stderr)
    if rescued:
        print(f"All verdicts are in {rescued}. Open it with: -a {rescued}", file=sys.stderr)
    else:
        print("No disk has room. Copy this into a file, and open that with -a:", file=sys.stderr)
        print(judge.store.text(), file=sys.stderr)
    return False
