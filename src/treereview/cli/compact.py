"""`grammar compact`."""

from argparse import Namespace
from functools import partial

from treereview.cli.json_results import print_json, rule_json
from treereview.cli.loading import status
from treereview.cli.output import (
    print_table,
    print_tsv,
    progress_bar,
    warn,
)
from treereview.cli.syntax.compaction import RULES_IN_A_TABLE
from treereview.cli.treebanks import load_plain
from treereview.grammar.compaction.collapsed_trees import collapsed, require_phrases
from treereview.grammar.compaction.redundant_rules import (
    Compaction,
    Stage,
    fully_compacted,
    linguistically_compacted,
    staged,
    thresholded,
)
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.progress import Progress
from treereview.wording import counted, times

_KINDS: dict[str, Compaction] = {"full": fully_compacted, "linguistic": linguistically_compacted}


def compact(given: Namespace) -> int:
    opened = load_plain(given, given.paths)
    read = opened.ranker.table
    require_phrases(read)
    if read.treebank.columns.shift.any():
        warn("some branches cross; a rule is taken as its row of daughters, without its gaps")
    with progress_bar("Compacting", given.ascii) as progress:
        progress(0)
        table = read if given.no_collapse else collapsed(read)
        stages = staged(table, given.stages, partial(_compacted, given), progress)

    sizes = {"read": len(read.grammar)}
    if not given.no_collapse:
        sizes["collapsed"] = len(table.grammar)
    if given.frequency_threshold:
        sizes["thresholded"] = len(thresholded(table.grammar, given.frequency_threshold))
    if given.kind in _KINDS:
        sizes["compacted"] = len(stages[-1].compacted)
    rules = _commonest_first(stages[-1].compacted)
    if given.format == "json":
        settings = {"kind": given.kind, "frequency_threshold": given.frequency_threshold}
        listed = _as_json(stages, rules[: given.top])
        print_json({**settings, "sizes": sizes, **listed}, [opened])
    elif given.format == "tsv":
        print_tsv(("count", "rule"), ((count, str(rule)) for rule, count in rules[: given.top]))
    else:
        _print_sizes(given, sizes, len(table.grammar))
        _print_stages(stages)
        _print_rules(rules, RULES_IN_A_TABLE if given.top is None else given.top)
    return status(given, opened)


def _compacted(given: Namespace, grammar: Grammar, progress: Progress | None) -> Grammar:
    grammar = thresholded(grammar, given.frequency_threshold)
    return _KINDS[given.kind](grammar, progress) if given.kind in _KINDS else grammar


def _commonest_first(grammar: Grammar) -> list[tuple[Rule, int]]:
    rules = zip(grammar.rules(), grammar.count.tolist(), strict=True)
    return sorted(rules, key=lambda entry: (-entry[1], entry[0]))


def _as_json(stages: list[Stage], rules: list[tuple[Rule, int]]) -> dict[str, object]:
    return {
        "stages": [
            {"trees": stage.trees, "rules": len(stage.grammar), "left": len(stage.compacted)}
            for stage in stages
        ],
        "rules": [{**rule_json(rule), "count": count} for rule, count in rules],
    }


def _print_sizes(given: Namespace, sizes: dict[str, int], whole: int) -> None:
    names = {
        "read": "as read",
        "collapsed": "without unary rules and empty elements",
        "thresholded": f"seen more than {times(given.frequency_threshold)}",
        "compacted": f"after {given.kind} compaction",
    }
    rows = [
        (names[step], f"{size:,}", "" if step in ("read", "collapsed") else _less(size, whole))
        for step, size in sizes.items()
    ]
    print_table(("grammar", "rules", "smaller by"), rows, "<>>")


def _less(size: int, whole: int) -> str:
    return f"{1 - size / whole:.1%}"


def _print_stages(stages: list[Stage]) -> None:
    if len(stages) > 1:
        rows = [
            [f"{n:,}" for n in (number, stage.trees, len(stage.grammar), len(stage.compacted))]
            for number, stage in enumerate(stages, 1)
        ]
        print()
        print_table(("stage", "trees", "rules", "left"), rows, ">>>>")


def _print_rules(rules: list[tuple[Rule, int]], top: int) -> None:
    if shown := rules[:top]:
        print()
        print_table(("count", "rule"), ((f"{n:,}", str(rule)) for rule, n in shown), "><")
        if rest := len(rules) - len(shown):
            print(f"and {counted(rest, 'more rule')}; --format tsv lists them all")
