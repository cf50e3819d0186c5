"""Which heavy packages `treereview --help` imports."""

import re
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_most
from benchmarks.processes import run
from benchmarks.sandbox import python

HEAVY = {"nltk", "numpy", "scipy", "sklearn", "textual"}


def measure(bench: Bench) -> Iterator[Figure]:
    ran = run(python("-X", "importtime", "-m", "treereview", "--help"), bench.sandbox())
    packages = set(re.findall(r"^import time:.*\| +(\w+)", ran.output, re.MULTILINE))
    if "treereview" not in packages:
        raise NotMeasuredError("Python did not list the imports")
    heavy = sorted(packages & HEAVY)
    yield Figure("heavy packages imported by --help", len(heavy), "", at_most(0), ", ".join(heavy))
