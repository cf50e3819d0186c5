"""Reading a CoNLL-U file against the conllu package, and ranking it against Udapi's reading."""

import time
from collections.abc import Callable, Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_least, at_most
from benchmarks.processes import run
from benchmarks.sandbox import python, treereview

ROUNDS = 5
_UDAPI = "import os, sys, udapi; kept = udapi.Document(sys.argv[1]); os._exit(0)"
"""It ends at once, since freeing the trees takes longer than reading them."""


def measure(bench: Bench) -> Iterator[Figure]:
    import conllu

    from treereview.treebank.cache import Cache
    from treereview.treebank.reader import Reader

    if (file := bench.conllu) is None:
        raise NotMeasuredError("name a file with --conllu")
    ours = _seconds(lambda: Reader(cache=Cache(enabled=False)).read([str(file)]))
    theirs = _seconds(lambda: conllu.parse(file.read_text("utf-8")))
    basis = f"{ours:.3f} s against {theirs:.3f} s"
    yield Figure("reading speed / the conllu package's", theirs / ours, "x", at_least(3), basis)

    commands = treereview("rank", file, "--top", "50", "--no-cache"), python("-c", _UDAPI, file)
    rounds = [[run(each, bench.sandbox()).seconds for each in commands] for _ in range(ROUNDS)]
    ours, theirs = map(median, zip(*rounds, strict=True))
    basis = f"{ours:.2f} s against {theirs:.2f} s"
    yield Figure("rank / Udapi's reading", ours / theirs, "x", at_most(0.5), basis)


def _seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)
