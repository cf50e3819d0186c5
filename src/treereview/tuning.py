"""Every setting that holds for the whole process, each with what it gains.

Nothing here has any effect until the command line calls `take_over`, so the Python API leaves its
host's process as it found it. The gains are on IcePaHC (see docs/results.md) and 2 busy cores, each
from a few runs with that one setting on and off.
"""

import atexit
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_is_ours = False


def take_over() -> None:
    """Declare that the process is treereview's own. It must come before NumPy and Textual."""
    global _is_ours
    _is_ours = True
    # The arrays here are never multiplied, and starting BLAS threads costs time.
    # Gain: `rank` from the cache takes 0.33 s of CPU, not 0.44 s.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Textual paints on a timer, usually 60 times a second. It sleeps while nothing needs painting.
    # Gain: the screen stops 23 ms after a held key is let go, not 38 ms. One key gains nothing.
    os.environ.setdefault("TEXTUAL_FPS", "500")
    _defer_dataclass_methods()


def _defer_dataclass_methods() -> None:
    """Compile a dataclass's methods when they are first called, which most never are.

    Until Python 3.13, which has no such private function, each is compiled apart at import.
    Gain: the first rules are on screen after 0.40 s, not 0.47 s.
    """
    import dataclasses

    compile_now = getattr(dataclasses, "_create_fn", None)
    if compile_now is None:
        return

    def compile_later(name: str, *recipe: object, **more: object) -> Callable[..., object]:
        compiled = cache(lambda: compile_now(name, *recipe, **more))

        def stand_in(self: object, /, *arguments: object, **named: object) -> object:
            for owner in type(self).__mro__:
                if vars(owner).get(name) is stand_in:
                    compiled().__qualname__ = stand_in.__qualname__
                    setattr(owner, name, compiled())
            return compiled()(self, *arguments, **named)

        stand_in.__name__ = name
        return stand_in

    vars(dataclasses)["_create_fn"] = compile_later


def share_freed() -> None:
    """Let all threads reuse each other's small arrays, and give large ones back at once.

    Left alone, glibc keeps what each thread has freed for that thread, which may never run again.
    Gain: `rank` peaks at 206 MB, not 227 MB. The reviewer on ten times the trees gains nothing.
    """
    _call_glibc("mallopt", _ARENA_MAX, 1)
    _call_glibc("mallopt", _MMAP_THRESHOLD, 8 << 20)
    _call_glibc("mallopt", _TRIM_THRESHOLD, 64 << 20)


def release_freed() -> None:
    """Give back what reading has freed, before the next large piece of work.

    Gain: the reviewer falls from 207 MB to 141 MB; on ten times the trees, `rank` falls from
    1,009 MB to 585 MB.
    """
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    if _is_ours and sys.platform == "linux":
        import ctypes

        if function := getattr(ctypes.CDLL(None), name, None):
            function(*arguments)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects which all stay, where a search for cycles finds nothing.

    Gain: opening the reviewer with 10,000 verdicts spends 0.02 s in the collector, not 0.47 s.
    """
    is_paused_here = _is_ours and gc.isenabled()
    if is_paused_here:
        gc.disable()
    try:
        yield
    finally:
        if is_paused_here:
            gc.enable()


def collect_no_more() -> None:
    """For a process that will soon end, so that not even its exit searches for cycles.

    Gain: `repair` of 6,000 hits takes 4.4 s, not 5.6 s.
    """
    if _is_ours:
        gc.disable()
        atexit.register(gc.freeze)


def favour_keys() -> None:
    """Once all is loaded for the first paint. That stays for good, so the collector may skip it.

    Gain: with 10,000 verdicts, the collector's longest pause is 14 ms, not 153 ms.
    """
    if _is_ours:
        gc.freeze()
        gc.enable()


def yield_to_keys() -> None:
    """For a thread of background work, and those that it starts. Only Linux ranks threads.

    Gain: while suspects are sought, the 95th percentile of a verdict is about 31 ms, not 36 ms.
    """
    if _is_ours and sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 5)


class _Refusal:
    """An import hook. Other threads may need these libraries meanwhile, and get them."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name.partition(".")[0] in ("scipy", "sklearn") and threading.get_ident() == self._thread:
            raise ModuleNotFoundError(f"{name} is not wanted here", name=name)


@contextmanager
def without_statistics() -> Iterator[None]:
    """NLTK tries to import SciPy and scikit-learn, which is most of its start-up time.

    Refused them, it behaves as where they are not installed: it lacks its scikit-learn wrappers
    and a few statistical tests, none of which treereview uses.
    Gain: importing the pattern search takes 0.75 s of CPU, not 2.4 s.
    """
    if not _is_ours:
        yield
        return
    refusal = _Refusal()
    # A new list each time, since another thread may be going through the old one.
    sys.meta_path = [refusal, *sys.meta_path]
    try:
        yield
    finally:
        sys.meta_path = [finder for finder in sys.meta_path if finder is not refusal]
