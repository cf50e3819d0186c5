"""The first hits of a search, from the command and in the app, with a warm cache."""

import subprocess
import time
from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_most
from benchmarks.processes import run
from benchmarks.reviewer import reviewing
from benchmarks.sandbox import Command, Sandbox, treereview

ROUNDS = 3
QUERIES = (("--words", "til þess að"), ("--tgrep", "PP < NP"), ("--tgrep", "PP < P < VB"))
"""For IcePaHC: a common sequence, a pattern with very many hits, and one with very few."""


def measure(bench: Bench) -> Iterator[Figure]:
    sandbox = bench.sandbox()
    run(treereview("search", bench.treebank, *QUERIES[0]), sandbox)
    for option, text in QUERIES:
        command = treereview("search", bench.treebank, option, text)
        first, last = zip(*(_first_and_last(command, sandbox) for _ in range(ROUNDS)), strict=True)
        whole = f"all in {median(last):.1f} s"
        yield Figure(f"command: first hit of {text}", median(first), "s", at_most(1), whole)
    for _, text in QUERIES:
        with reviewing(bench.treebank, sandbox) as reviewer:
            # All is typed at once, so the time includes the import of NLTK.
            seconds = reviewer.terminal.press(f"F{text}\r", r"all, in [1-9]").milliseconds / 1000
        yield Figure(f"app: first hit of {text}", seconds, "s", at_most(1))


def _first_and_last(command: Command, sandbox: Sandbox) -> tuple[float, float]:
    """The seconds from launch until the first hit is printed, and until the tally is."""
    start = time.perf_counter()
    with subprocess.Popen(
        command,
        cwd=sandbox.folder,
        env=sandbox.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        assert process.stdout
        line, first = process.stdout.readline(), time.perf_counter() - start
        process.stdout.read()
    if process.returncode or not line.startswith(b"Hit 1"):
        raise NotMeasuredError(f'it needs a treebank with a hit for "{command[-1]}"')
    return first, time.perf_counter() - start
