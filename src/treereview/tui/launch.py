"""Run the app so that, however it ends, no verdict ends with it."""

import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial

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
    after_keys = _connect(app)
    stopping = threading.Lock()

    def stop(number: int) -> None:
        if number == getattr(signal, "SIGHUP", None):
            abandon(number)  # There is no terminal left to restore.
        app.exit(return_code=128 + number)

    def abandon(number: int) -> None:
        if stopping.acquire(blocking=False):
            with contextlib.suppress(OSError):
                _secure(app)
            os._exit(128 + number)

    def on_signal(number: int, _frame: object) -> None:
        after_keys(partial(stop, number))
        watchdog = threading.Timer(_GRACE_SECONDS, abandon, [number])
        watchdog.daemon = True
        watchdog.start()

    gc.freeze()  # What was loaded stays for good, so the collector need not pause to look at it.
    gc.enable()
    sys.setswitchinterval(0.0005)  # A key should not wait for background work to yield.
    before = {number: signal.signal(number, on_signal) for number in _SIGNALS}
    try:
        app.run(mouse=False)
    finally:
        stopping.acquire()
        saved = _secure(app)
        review.background.cancel(wait_seconds=3)
        for number, handler in before.items():
            signal.signal(number, handler)
    return app.return_code or (0 if saved else 2)


def _connect(app: ReviewApp) -> Callable[[Callable[[], None]], object]:
    """Choose the driver. Returns a way to act once the keys that have come are dealt with."""
    if sys.platform == "win32":
        return app.call_later
    from treereview.tui.connection import Connection

    app.driver_class = Connection
    return Connection.after_keys.put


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
