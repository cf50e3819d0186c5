"""Changing the hits of a search, against finding them."""

from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure


def measure(bench: Bench) -> Iterator[Figure]:
    yield from ()
