"""A key in the editor, against a move in the list."""

from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure


def measure(bench: Bench) -> Iterator[Figure]:
    yield from ()
