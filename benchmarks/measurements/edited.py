"""Reopening after one file was edited, against opening with no cache."""

import shutil
from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_most
from benchmarks.reviewer import reviewing

ROUNDS = 3


def measure(bench: Bench) -> Iterator[Figure]:
    sandbox = bench.sandbox()
    copy = sandbox.folder / "treebank"
    copy.mkdir()
    files = [shutil.copyfile(f, copy / f"{n:04}-{f.name}") for n, f in enumerate(bench.files)]
    with reviewing(copy, sandbox) as reviewer:
        trees = reviewer.trees
    edited, uncached = [], []
    for edit in range(1, 1 + ROUNDS):
        with files[len(files) // 2].open("a") as file:
            file.write(f"\n( (EDIT{edit} (N word{edit}) (N added)))\n")
        with reviewing(copy, sandbox) as reviewer:
            if reviewer.trees != trees + edit:
                raise NotMeasuredError("the added tree was not read")
            edited.append(reviewer.start_seconds)
        with reviewing(copy, sandbox, "--no-cache") as reviewer:
            uncached.append(reviewer.start_seconds)
    yield Figure(
        "first rules after an edit / with no cache",
        median(edited) / median(uncached),
        "x",
        at_most(1 / 4),
        f"{median(edited):.2f} s against {median(uncached):.2f} s",
    )
