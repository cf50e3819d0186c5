"""Keys on the treebank's most frequent rule."""

from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_most
from benchmarks.reviewer import PRESSES, latency, reviewing

OCCURRENCES = 50_000


def measure(bench: Bench) -> Iterator[Figure]:
    with reviewing(bench.treebank, bench.sandbox(), "--score", "frequency") as reviewer:
        first = reviewer.to_last()
        if reviewer.occurrences < OCCURRENCES:
            raise NotMeasuredError(f"it needs a rule with {OCCURRENCES:,} occurrences")
        size = f"{reviewer.occurrences:,} occurrences"
        yield Figure("first visit", first.milliseconds, "ms", at_most(50), size)
        arrivals, verdicts = [], []
        for _ in range(PRESSES // 2):
            reviewer.up()
            arrivals.append(reviewer.down())
            verdicts.append(reviewer.judge())
            reviewer.undo()
        yield from latency("move onto it", arrivals)
        yield from latency("judge it", verdicts)
        yield from latency("next occurrence", [reviewer.next_occurrence() for _ in range(PRESSES)])
