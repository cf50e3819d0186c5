"""Resuming a review with many verdicts on file."""

from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError
from benchmarks.reviewer import PRESSES, backlog, latency, reviewing
from benchmarks.verdict_file import write_verdicts

VERDICTS = 10_000


def measure(bench: Bench) -> Iterator[Figure]:
    sandbox = bench.sandbox()
    path = sandbox.folder / "verdicts.json"
    write_verdicts(bench.treebank, path, VERDICTS)
    with reviewing(bench.treebank, sandbox):
        pass  # This fills the cache.
    with reviewing(bench.treebank, sandbox, "-a", path) as reviewer:
        if reviewer.judged != VERDICTS:
            raise NotMeasuredError(f"{reviewer.judged:,} of {VERDICTS:,} verdicts were found")
        size = f"{VERDICTS:,} verdicts in {path.stat().st_size / 1e6:.1f} MB"
        yield Figure("first rules from the cache", reviewer.start_seconds, "s", basis=size)
        yield from latency("move", [reviewer.down() for _ in range(PRESSES)])
        yield from latency("judge", [reviewer.judge() for _ in range(PRESSES)])
        yield backlog("judge, held", reviewer.judge)
