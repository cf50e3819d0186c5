"""One function over many items: on two threads, or on all cores.

Threads suit array work, since NumPy lets go of the interpreter.
"""

import errno
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar, cast

T = TypeVar("T")
R = TypeVar("R")

_THREADS = 2
"""More would mostly wait for the interpreter."""


def in_order(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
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
    running: deque[Future[R]] = deque()
    try:
        for item in chain(first, rest):
            running.append(pool.submit(function, item))
            if len(running) > 2 * _THREADS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_WORKERS = 8
"""Each holds its own copy of the function's data."""
_BATCH_SECONDS = 0.05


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
            batches = _batches(done, len(items), max(1, min(size, left // workers)))
            with closing(_Crew()) as crew:
                crew.hire(function, min(workers, left))
                for batch, answers in crew.work(items, batches):
                    results.update(zip(batch, answers, strict=True))
                    if progress:
                        progress(len(results) / len(items))
        else:
            results[done] = function(items[done])
            if progress:
                progress(len(results) / len(items))
    return [results[place] for place in range(len(items))]


def _can_spawn() -> bool:
    """A new process runs the main script again, which it cannot if that was read from a pipe."""
    main = sys.modules["__main__"]
    script = None if getattr(main, "__spec__", None) else getattr(main, "__file__", None)
    is_piped = script is not None and not Path(script).is_file()
    return not (is_piped or multiprocessing.current_process().daemon)


def _batches(first: int, end: int, size: int) -> deque[range]:
    return deque(range(start, min(start + size, end)) for start in range(first, end, size))


class _Crew:
    """Worker processes, each at the end of a pipe. One whose pipe closes ends by itself."""

    def __init__(self) -> None:
        self._workers: dict[Connection, BaseProcess] = {}

    def hire(self, function: Callable[[Any], object], number: int) -> None:
        context = multiprocessing.get_context("spawn")
        for _ in range(number):
            ours, theirs = context.Pipe()
            with theirs, _deaf_to_interrupts():
                worker = context.Process(target=_serve, args=(theirs,), daemon=True)
                worker.start()
                self._workers[ours] = worker
        for pipe in self._workers:
            with _expecting_a_worker():
                pipe.send(function)

    def work(
        self, items: Sequence[object], batches: deque[range]
    ) -> Iterator[tuple[range, list[Any]]]:
        """Yield each batch with its results, as they come."""
        idle = list(self._workers)
        busy: dict[Connection, range] = {}
        while batches or busy:
            with _expecting_a_worker():
                while idle and batches:
                    pipe = idle.pop()
                    busy[pipe] = batches.popleft()
                    pipe.send([items[place] for place in busy[pipe]])
                pipe = cast(Connection, wait(list(busy))[0])
                answer = pipe.recv()
            if isinstance(answer, Exception):
                raise answer
            idle.append(pipe)
            yield busy.pop(pipe), answer

    def close(self) -> None:
        for worker in self._workers.values():
            worker.kill()
        for pipe, worker in self._workers.items():
            worker.join()
            pipe.close()


@contextmanager
def _expecting_a_worker() -> Iterator[None]:
    try:
        yield
    except (EOFError, ConnectionError):
        message = "a worker process ended before its work did; memory may have run out"
        raise ChildProcessError(errno.ECHILD, message, "parallel work") from None


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """A process that is started meanwhile ignores Ctrl+C from its first instruction."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):  # The parent is gone.
        function = pipe.recv()
        while True:
            batch = pipe.recv()
            answer: list[object] | Exception
            try:
                answer = [function(item) for item in batch]
            except Exception as error:
                answer = error
            pipe.send(answer)
