"""`grammar fragments` at the paper's settings, and the look-up that the app makes at each key."""

import time
from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, under
from benchmarks.processes import run
from benchmarks.sandbox import treereview
from treereview.grammar.fragments.mining import FragmentIndex
from treereview.workspace import Options, open_workspace

LOOK_UPS = 300
ROWS = 5


def measure(bench: Bench) -> Iterator[Figure]:
    options = "--max-rules", "3", "--top", "50000", "--no-cache"
    mining = run(treereview("grammar", "fragments", bench.treebank, *options), bench.sandbox())
    yield Figure("50,000 fragments of 3 rules: time", mining.seconds, "s", under(60))
    yield Figure("50,000 fragments of 3 rules: memory", mining.megabytes, "MB", under(2000))

    table = open_workspace(Options((str(bench.treebank),), cache=False)).table
    index, (nodes, _) = FragmentIndex(table, table), table.index
    seconds = []
    for node in nodes[:: max(len(nodes) // LOOK_UPS, 1)].tolist():
        start = time.perf_counter()
        for number in index.around(node)[:ROWS]:
            str(index.common(number).fragment)
        seconds.append(time.perf_counter() - start)
    yield Figure("the fragments of one occurrence", 1000 * median(seconds), "ms", under(2))
