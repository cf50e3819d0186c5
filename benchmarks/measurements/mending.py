"""A key in the editor, against a move in the list."""

from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, at_most
from benchmarks.reviewer import PRESSES, latency, reviewing
from benchmarks.terminal import Repaint

TREES = PRESSES // 4


def measure(bench: Bench) -> Iterator[Figure]:
    moves: list[Repaint] = []
    keys: dict[str, list[Repaint]] = {}
    with reviewing(bench.treebank, bench.sandbox()) as reviewer:
        reviewer.await_suspects()
        for _ in range(TREES):
            moves.append(reviewer.down())
            for kind, repaint in reviewer.try_the_editor():
                keys.setdefault(kind, []).append(repaint)
    move = median(each.milliseconds for each in moves)
    for kind, repaints in keys.items():
        key = median(each.milliseconds for each in repaints)
        basis = f"{key:.0f} ms against {move:.0f} ms"
        yield Figure(f"{kind}: time / a move's", key / move, "x", at_most(1), basis)
    yield from latency("any key", [each for repaints in keys.values() for each in repaints])
