"""`suspects` with no cache: against the baseline script, and at ten times the size."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.enlarging import enlarge
from benchmarks.figures import Figure, at_most, under
from benchmarks.measurements.tenfold import TIMES
from benchmarks.processes import Run, run
from benchmarks.sandbox import treereview


def measure(bench: Bench) -> Iterator[Figure]:
    def suspects(path: Path) -> Run:
        return run(treereview("suspects", path, "--top", "50", "--no-cache"), bench.sandbox())

    baseline, ours = bench.baseline, suspects(bench.treebank)
    basis = f"{ours.seconds:.1f} s against {baseline.seconds:.1f} s"
    yield Figure("time / baseline's", ours.seconds / baseline.seconds, "x", at_most(0.5), basis)
    yield Figure("memory", ours.megabytes, "MB", under(1000))
    many = bench.sandbox().folder / "many"
    enlarge(bench.files, TIMES, many)
    large = suspects(many)
    basis = f"{large.seconds:.0f} s against {ours.seconds:.1f} s"
    yield Figure(
        "tenfold: time / original's", large.seconds / ours.seconds, "x", at_most(11), basis
    )
    yield Figure("tenfold: memory", large.megabytes, "MB", under(3000))
