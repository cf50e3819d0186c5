"""End an app in good order when a signal comes, or when its terminal goes away."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from functools import partial

from textual.app import App

_GRACE_SECONDS = 10.0
_SIGNALS = [
    getattr(signal, name) for name in ("SIGHUP", "SIGTERM", "SIGINT") if hasattr(signal, name)
]


@contextlib.contextmanager
def ending_on_signals(
    app: App[None], last_act: Callable[[], object] = lambda: None
) -> Iterator[None]:
    """The app exits with 128 plus the signal's number. If it cannot, `last_act` is still done."""
    after_keys = _connect(app)
    stopping = threading.Lock()

    def stop(number: int) -> None:
        if number == getattr(signal, "SIGHUP", None):
            abandon(number)  # There is no terminal left to restore.
        app.exit(return_code=128 + number)

    def abandon(number: int) -> None:
        if stopping.acquire(blocking=False):
            with contextlib.suppress(OSError):
                last_act()
            os._exit(128 + number)

    def on_signal(number: int, _frame: object) -> None:
        after_keys(partial(stop, number))
        watchdog = threading.Timer(_GRACE_SECONDS, abandon, [number])
        watchdog.daemon = True
        watchdog.start()

    before = {number: signal.signal(number, on_signal) for number in _SIGNALS}
    try:
        yield
    finally:
        stopping.acquire()
        last_act()
        for number, handler in before.items():
            signal.signal(number, handler)


def _connect(app: App[None]) -> Callable[[Callable[[], None]], object]:
    """Choose the driver. Returns a way to act once the keys that have come are dealt with."""

    def soon(act: Callable[[], None]) -> None:
        # Only a message from another thread wakes an app that is waiting for input.
        threading.Thread(target=app.call_later, args=[act], daemon=True).start()

    if sys.platform == "win32":
        return soon
    try:
        from treereview.tui.terminal.driver import Connection, fits_textual
    except ImportError:
        return soon
    if not fits_textual():
        return soon
    app.driver_class = Connection
    return lambda act: Connection.after_keys.put(act) if Connection.has_read else soon(act)
