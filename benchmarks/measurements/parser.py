"""The chart parser against NLTK's Viterbi parser, on the treebank's own grammar."""

import math
import statistics
import time
from collections.abc import Iterator

import nltk

from benchmarks.bench import Bench
from benchmarks.figures import Figure, NotMeasuredError, at_least
from treereview.grammar.table import RuleTable
from treereview.grammar.viterbi.parser import ChartParser, Parse
from treereview.workspace import Options, open_workspace

SENTENCES, LENGTHS = 20, (10, 25, 40)
NLTK_SENTENCES, NLTK_LENGTH = 2, 6
"""NLTK takes seconds even for these."""


def measure(bench: Bench) -> Iterator[Figure]:
    table = open_workspace(Options((str(bench.treebank),), cache=False, empties="drop")).table
    parser = ChartParser(table.grammar)
    timed = [(tags, *_timed(parser, tags)) for tags in _tags(table, NLTK_LENGTH, NLTK_SENTENCES)]
    ours = sum(seconds for _, _, seconds in timed)
    theirs = sum(_nltk_seconds(parser, tags, parse) for tags, parse, _ in timed)
    basis = f"{theirs:.1f} s against {ours * 1000:.1f} ms; {len(table.grammar):,} rules"
    name = f"NLTK's time over ours, {NLTK_LENGTH} tags"
    yield Figure(name, theirs / ours, "x", at_least(50), basis)
    for length in LENGTHS:
        seconds = [_timed(parser, tags)[1] for tags in _tags(table, length, SENTENCES)]
        basis = f"median of {len(seconds)}, processor time"
        yield Figure(f"parse {length} tags", 1000 * statistics.median(seconds), "ms", basis=basis)


def _tags(table: RuleTable, length: int, most: int) -> list[list[str]]:
    """Of the first sentences of a length."""
    treebank, found = table.treebank, list[list[str]]()
    for tree in range(len(treebank)):
        if len(leaves := treebank.sentence(tree).leaves) == length:
            found.append([treebank.notation.category(leaf.label) for leaf in leaves])
            if len(found) == most:
                break
    if not found:
        raise NotMeasuredError(f"no sentence has {length} words")
    return found


def _timed(parser: ChartParser, tags: list[str]) -> tuple[Parse, float]:
    began = time.process_time()
    parse = parser.parse(tags)
    if parse is None:
        raise NotMeasuredError(f"a sentence of {len(tags)} tags got no parse")
    return parse, time.process_time() - began


def _nltk_seconds(parser: ChartParser, tags: list[str], ours: Parse) -> float:
    symbol, production = nltk.Nonterminal, nltk.ProbabilisticProduction
    productions = [
        production(symbol(rule.mother), list(map(symbol, rule.daughters)), prob=math.exp(weight))
        for rule, weight in zip(parser.grammar.rules(), parser.weight.tolist(), strict=True)
    ]
    productions += [production(symbol(tag), [tag], prob=1) for tag in set(tags)]
    viterbi = nltk.ViterbiParser(nltk.CFG(symbol(ours.nodes[0].category), productions))
    viterbi._max_time = None  # Some releases give up after seconds; others lack the option.
    began = time.process_time()
    found = [math.log(tree.prob()) for tree in viterbi.parse(tags)]
    seconds = time.process_time() - began
    if not found or not math.isclose(found[0], ours.log_probability, abs_tol=1e-3):
        raise NotMeasuredError(f"the parsers disagree on {' '.join(tags)}")
    return seconds
