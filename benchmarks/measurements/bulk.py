"""Changing the hits of a search, against finding them. Both commands run with a warm cache."""

import json
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_most
from benchmarks.processes import run, typical
from benchmarks.sandbox import treereview

HITS = 5000
ROUNDS = 3


def measure(bench: Bench) -> Iterator[Figure]:
    sandbox = bench.sandbox()
    search, as_json = treereview("search", bench.treebank), ["--format", "json"]
    output = run([*search, "--tgrep", "*", "--by", "tag", "--top", "0", *as_json], sandbox).output
    tally = json.JSONDecoder().raw_decode(output, output.index('{"trees"'))[0]["tags"]
    tags = [tag for tag in tally if tag["count"] >= HITS]
    if not tags:
        raise NotMeasuredError(f"it needs a treebank in which a tag occurs {HITS:,} times")
    pattern = ["--tgrep", f'"{tags[-1]["tag"]}"']
    repair = treereview("repair", bench.treebank, *pattern, "--to", "NEW")
    finding = typical([run([*search, *pattern, *as_json], sandbox) for _ in range(ROUNDS)])
    changing = typical([run([*repair, "-a", f"{n}.json"], sandbox) for n in range(ROUNDS)])
    basis = f"{tags[-1]['count']:,} hits: {changing.seconds:.1f} s against {finding.seconds:.1f} s"
    ratio = changing.seconds / finding.seconds
    yield Figure("repair, against listing the hits", ratio, "x", at_most(2), basis)
