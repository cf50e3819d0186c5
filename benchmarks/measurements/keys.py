"""Moving and judging at the top of the list: time, bytes and backlog."""

from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, at_most, under
from benchmarks.reviewer import PRESSES, backlog, latency, reviewing

IDLE_SECONDS = 5


def measure(bench: Bench) -> Iterator[Figure]:
    with reviewing(bench.treebank, bench.sandbox()) as reviewer:
        moves = [reviewer.down() for _ in range(PRESSES)]
        yield from latency("move", moves)
        yield from latency("judge", [reviewer.judge() for _ in range(PRESSES)])
        kilobytes = [move.size / 1000 for move in moves]
        yield Figure("sent for a move: median", median(kilobytes), "kB", under(12))
        yield Figure("sent for a move: most", max(kilobytes), "kB", under(12))
        idle = reviewer.terminal.idle(IDLE_SECONDS)
        yield Figure(f"sent in {IDLE_SECONDS} idle seconds", idle, "B", at_most(0))
        yield backlog("move, held", reviewer.down)
        yield backlog("judge, held", reviewer.judge)
