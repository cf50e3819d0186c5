"""A treebank ten times the size, as many files and as one."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.enlarging import enlarge, join
from benchmarks.figures import Figure, NotMeasuredError, at_most, under
from benchmarks.processes import Run, run, typical
from benchmarks.reviewer import PRESSES, latency, reviewing
from benchmarks.sandbox import treereview

TIMES = 10
_MEMORY = under(1500)


def measure(bench: Bench) -> Iterator[Figure]:
    folder = bench.sandbox().folder
    many, one = folder / "many", folder / f"one{bench.files[0].suffix}"
    enlarge(bench.files, TIMES, many)
    join(many, one)
    with reviewing(bench.treebank, bench.sandbox()) as original:
        trees, rules = original.trees, original.rules
    for name, treebank in (("many files", many), ("one file", one)):
        yield from _ranking(name, treebank, bench)
        with reviewing(treebank, bench.sandbox()) as reviewer:
            if reviewer.trees != TIMES * trees:
                raise NotMeasuredError(f"{reviewer.trees:,} of {TIMES * trees:,} trees were read")
            growth = f"{reviewer.rules:,} against {rules:,}"
            yield Figure(f"{name}: rules / original's", reviewer.rules / rules, "x", basis=growth)
            yield from latency(f"{name}, move", [reviewer.down() for _ in range(PRESSES)])
            yield from latency(f"{name}, judge", [reviewer.judge() for _ in range(PRESSES)])
            yield Figure(f"{name}, reviewer: memory", reviewer.terminal.megabytes, "MB", _MEMORY)


def _ranking(name: str, treebank: Path, bench: Bench) -> Iterator[Figure]:
    def rank(path: Path) -> Run:
        return run(treereview("rank", path, "--top", "50", "--no-cache"), bench.sandbox())

    before, large, after = rank(bench.treebank), rank(treebank), rank(bench.treebank)
    small = typical([before, after])
    yield Figure(
        f"{name}, rank: time / original's",
        large.seconds / small.seconds,
        "x",
        at_most(11),
        f"{large.seconds:.1f} s against {small.seconds:.2f} s",
    )
    yield Figure(f"{name}, rank: memory", large.megabytes, "MB", _MEMORY)
