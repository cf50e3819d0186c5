"""Osborne and Bridge 1994, sections 3 and 4: what each style of learning does for a grammar."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from statistics import fmean

import numpy as np

from treereview.errors import TreebankError
from treereview.grammar.grammar import Pairs
from treereview.grammar.parts import overt, some_trees
from treereview.grammar.table import RuleTable
from treereview.progress import Progress
from treereview.research.induction.categories import Category, FeatureNode
from treereview.research.induction.fcfg import Fcfg
from treereview.research.induction.inducer import Attempt, Bounds, Coverage, Inducer, Tagged
from treereview.research.induction.model import Principles
from treereview.research.induction.overgeneration import Acceptance, shuffles
from treereview.research.induction.super_rules import SuperRules
from treereview.treebank.columns import NO_WORD
from treereview.wording import counted

SENTENCES_SCORED, PARSES_SCORED = 15, 10
CONFIGURATIONS = {"A": "none", "B": "data-driven", "C": "model-based", "D": "both"}


@dataclass(frozen=True)
class Design:
    """How many sentences each set has, and the seed that they are drawn with."""

    pretrain: int = 20
    train: int = 60
    test: int = 60
    seed: int = 0


@dataclass(frozen=True)
class StyleResult:
    configuration: str
    learning: str
    size: int
    parsed: int
    coverage: float
    """The share of the test sentences that were parsed."""
    gave_up: int
    """The test sentences on which the bound on edges was reached without a parse."""
    plausibility: float | None
    scored: int
    """How many sentences the plausibility is the mean of."""
    overgeneration: float | None
    """The share of the shuffled test sentences that were parsed."""
    shuffled: Acceptance


def closeness(test: Sequence[str], benchmark: Sequence[str]) -> float:
    """The mean length of the runs that two preorder walks share, over the benchmark's length.

    The longest common run is taken out of the test walk, again and again until none is left.

    >>> closeness("abcd", "cabc")
    0.75
    """
    left, lengths = list(test), []
    while (run := SequenceMatcher(None, left, benchmark, autojunk=False).find_longest_match()).size:
        lengths.append(run.size)
        del left[run.a : run.a + run.size]
    return fmean(lengths) / len(benchmark) if lengths else 0.0


def compare_learners(
    table: RuleTable,
    grammar: Fcfg,
    model: Principles,
    design: Design,
    bounds: Bounds,
    unary: bool = False,
    progress: Progress | None = None,
) -> list[StyleResult]:
    table = overt(table)
    root = model.label(Category.of(grammar.start))
    pretrain, train, test = draw(table, design, bounds.length, root)
    pairs = _pairs(table, pretrain)
    styles = (
        None,
        SuperRules(model.x_bar_only(), pairs, unary),
        SuperRules(model, None, unary),
        SuperRules(model, pairs, unary),
    )
    learners = [Inducer(grammar, supers, bounds) for supers in styles]
    attempts: list[dict[int, Attempt]] = [{} for _ in learners]
    for done, tree in enumerate([*train, *test]):
        tags = Tagged.of(table, tree).tags
        for learner, tested in zip(learners, attempts, strict=True):
            if done < len(train):
                learner.learn(tags)
            else:
                tested[tree] = learner.parse(tags, PARSES_SCORED)
        if progress:
            progress((done + 1) / (len(train) + len(test)))

    initial, *learnt = attempts
    yardstick = [tree for tree in test if initial[tree].parses]
    plausible = [t for t in test if t not in yardstick and all(by[t].parses for by in learnt)]
    nonsense = shuffles([Tagged.of(table, tree) for tree in test], design.seed)
    rows = []
    for name, learner, tested in zip(CONFIGURATIONS, learners, attempts, strict=True):
        best = [
            max(closeness(_walk(p, model), _benchmark(table, tree)) for p in tested[tree].parses)
            for tree in (yardstick if tested is initial else plausible)[:SENTENCES_SCORED]
        ]
        parsed = sum(bool(attempt.parses) for attempt in tested.values())
        shuffled = Acceptance.of(learner, nonsense)
        rows.append(
            StyleResult(
                name,
                CONFIGURATIONS[name],
                learner.grammar.size,
                parsed,
                coverage=parsed / len(test),
                gave_up=sum(attempt.outcome is Coverage.GAVE_UP for attempt in tested.values()),
                plausibility=fmean(best) if best else None,
                scored=len(best),
                overgeneration=shuffled.share,
                shuffled=shuffled,
            )
        )
    return rows


def draw(
    table: RuleTable, design: Design, longest: int, root: str | None
) -> tuple[list[int], list[int], list[int]]:
    """Three sets of short trees with this label at the top. No two have the same words."""
    treebank = table.treebank
    is_word = (treebank.columns.word != NO_WORD).astype(np.int32)
    short = np.flatnonzero(np.add.reduceat(is_word, treebank.tree_start[:-1]) <= longest).tolist()
    random.Random(design.seed).shuffle(short)
    wanted = design.pretrain + design.train + design.test
    chosen: dict[tuple[str, ...], int] = {}
    for tree in short:
        if root in (None, _benchmark(table, tree)[0]):
            chosen.setdefault(Tagged.of(table, tree).words, tree)
        if len(chosen) == wanted:
            trees, end = list(chosen.values()), wanted - design.test
            return trees[: design.pretrain], trees[design.pretrain : end], trees[end:]
    kind = f" with {root} at the top" if root else ""
    raise TreebankError(
        f"{treebank.inputs.root}: it has {counted(len(chosen), 'different sentence')} of at most"
        f" {counted(longest, 'word')}{kind}, and {wanted:,} are needed;"
        " raise --max-length or lower --sizes"
    )


def _pairs(table: RuleTable, trees: list[int]) -> Pairs:
    chosen = np.isin(np.arange(len(table.treebank)), trees)
    return Pairs.of(some_trees(table, chosen).grammar)


def _walk(parse: FeatureNode, model: Principles) -> list[str]:
    return [label for node in parse.walk() if (label := model.label(node.category))]


def _benchmark(table: RuleTable, tree: int) -> list[str]:
    """The labels and tags of a tree in preorder, without an outer bracket."""
    nodes, notation = table.treebank.sentence(tree).nodes, table.treebank.notation
    labels = [notation.category(node.label, table.labels) for node in nodes]
    return labels[1:] if labels[0] in ("", "ROOT", "TOP") and len(labels) > 1 else labels
