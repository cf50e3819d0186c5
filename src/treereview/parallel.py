"""One function over many items: on two threads, or on all cores.

Threads suit array work, since NumPy lets go of the interpreter.
"""

import errno
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_WORKERS = 8
"""Each holds its own copy of the function's data."""
_BATCH_SECONDS = 0.05
_THREADS = 2
"""More would mostly wait for the interpreter."""


def in_order(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`. Only a few items are taken ahead, so memory stays small and stopping is quick.

    >>> list(in_order(abs, range(-3, 0)))
    [3, 2, 1]
    """
    rest = iter(items)
    first = list(islice(rest, 2))
    if len(first) < 2:
        yield from map(function, first)
        return
    pool = ThreadPoolExecutor(_THREADS)
    running: deque[Future[Result]] = deque()
    try:
        for item in chain(first, rest):
            running.append(pool.submit(function, item))
            if len(running) > 2 * _THREADS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def cores() -> int:
    """How many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Callable[[float], None] | None = None,
    *,
    workers: int | None = None,
    alone_for: float = 1.0,
) -> list[Result]:
    """The result for each item, in the items' order.

    This process works alone for `alone_for` seconds, and starts workers only if as much is still
    to do. Pass 0 for a few long items. None is started with `workers=1`, inside a worker, or
    from a script that is piped to Python.

    Workers are spawned, so items and results must pickle, and so must `function`: one at the top
    of a module, a `partial` of one, or a bound method. It is sent once to each worker, with the
    data that it holds. A script that gets here needs the usual `__name__ == "__main__"` guard.

    Whatever `function` or `progress` raises, and Ctrl+C, ends the workers and is raised here.
    A worker that dies gives an OSError, which the command line reports in one line.

    >>> ordered_map(len, ["a", "tree"])
    [1, 4]
    """
    workers = workers or min(cores(), _MOST_WORKERS)
    may_share = workers > 1 and _can_spawn()
    results: dict[int, Result] = {}
    began = time.monotonic()
    while (done := len(results)) < len(items):
        spent, left = time.monotonic() - began, len(items) - done
        if may_share and left > 1 and spent >= alone_for and spent * left >= alone_for * done:
            size = int(_BATCH_SECONDS * done / spent) if done and spent else 1
            size = max(1, min(size, left // workers))
            starts = range(done, len(items), size)
            with _pool(function, min(workers, left)) as pool:
                with _interrupts_held():  # Workers start now, and inherit this.
                    sent = {pool.submit(_work_on, items[at : at + size]): at for at in starts}
                for batch in as_completed(sent):
                    results.update(enumerate(batch.result(), sent[batch]))
                    if progress:
                        progress(len(results) / len(items))
        else:
            results[done] = function(items[done])
            if progress:
                progress(len(results) / len(items))
    return [results[place] for place in range(len(items))]


def _can_spawn() -> bool:
    """A new process runs the main script again, which it cannot if that was read from a pipe."""
    import multiprocessing

    main = sys.modules["__main__"]
    script = None if getattr(main, "__spec__", None) else getattr(main, "__file__", None)
    is_piped = script is not None and not Path(script).is_file()
    return not (is_piped or multiprocessing.parent_process())


@contextmanager
def _pool(function: Callable[[Any], object], workers: int) -> Iterator[Executor]:
    """However the block is left, its workers are ended, even in the middle of an item."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    # As bytes, the function is sent without waiting for each worker to import what it needs.
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), _begin_work, (pickle.dumps(function),)
    )
    try:
        yield pool
    except (BrokenExecutor, BrokenPipeError):
        message = "a worker process ended before its work did; memory may have run out"
        raise ChildProcessError(errno.ECHILD, message, "parallel work") from None
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


_function: Callable[[Any], object]
"""In a worker, what it does with each item."""


def _begin_work(pickled: bytes) -> None:
    global _function
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _function = pickle.loads(pickled)


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work_on(batch: Sequence[object]) -> list[Any]:
    return [_function(item) for item in batch]
