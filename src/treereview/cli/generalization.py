"""`evaluate generalization`."""

from argparse import Namespace
from collections.abc import Iterable
from itertools import chain

from treereview.cli.arguments import folds_of
from treereview.cli.json_results import print_json
from treereview.cli.output import print_table, progress_bar
from treereview.cli.plotting import print_plot
from treereview.cli.syntax.evaluation import PAPER_SCORES
from treereview.cli.treebanks import load_each, worst_status
from treereview.render.plots import Plot, Series
from treereview.research.evaluation import generalization as experiment
from treereview.research.evaluation.generalization import Generalization, Split, ThresholdResult
from treereview.wording import counted

_HEADER = ("threshold", "rules", "unused", "rate", "rules with unseen", "rate with unseen")


def generalization(given: Namespace) -> int:
    folds = folds_of(given)
    opened = load_each(given, *filter(None, [given.paths, given.held_out]))
    tables = [each.ranker.table for each in opened]
    trees = [len(table.treebank) for table in tables]
    splits: Iterable[Split] = (
        [Split(*tables)] if folds is None else experiment.folds(tables[0], folds, given.seed)
    )
    scores, thresholds = given.scores or PAPER_SCORES, [*chain(*given.thresholds or ())]
    with progress_bar("Measuring", given.ascii) as progress:
        result = experiment.generalization(splits, scores, thresholds, progress, folds or 1)
    if given.format == "json":
        held_out = None if folds else trees[1]
        method = {"held_out_trees": held_out, "folds": folds, "seed": given.seed}
        print_json({**method, **_json(result)}, opened)
    else:
        print(_method(trees, folds, given.seed))
        _print_tables(result)
        if (plot := _plot(result)).series:
            print_plot(plot, given.ascii)
    return worst_status(given, opened)


def _method(trees: list[int], folds: int | None, seed: int | None) -> str:
    if folds is None:
        return f"Trained on {counted(trees[0], 'tree')}, tested on {trees[1]:,} held out."
    cut = f"{folds} contiguous folds" if seed is None else f"{folds} random folds (seed {seed})"
    return f"{trees[0]:,} trees in {cut}. Counts are means over the folds."


def _print_tables(result: Generalization) -> None:
    print("The rate is the share of the rules up to a threshold that held-out trees lack.")
    for score, rows in result.tables.items():
        print(f"\n{score}")
        cells = [(f"{row.threshold:.12g}", *_cells(row)) for row in rows]
        print_table(_HEADER, [*cells, ("all", *_cells(result.all_rules))], ">>>>>>")
    if result.recovered_share is None:
        print("\nThe held-out trees have no unseen rule.")
    else:
        unseen = counted(round(result.all_rules.unseen), "unseen rule")
        share = f"{result.recovered:,.0f} of {unseen} ({result.recovered_share:.1%})"
        print(f"\nSimilarity above 0 recovers {share}.")


def _cells(row: ThresholdResult) -> tuple[str, ...]:
    def percent(rate: float | None) -> str:
        return "-" if rate is None else f"{rate:.2%}"

    return (
        f"{row.rules:,.0f}",
        f"{row.unused:,.0f}",
        percent(row.rate),
        f"{row.rules + row.unseen:,.0f}",
        percent(row.rate_with_unseen),
    )


def _plot(result: Generalization) -> Plot:
    """Against the number of rules, since the thresholds of two scores do not compare."""
    series = [
        Series(score, tuple((row.rules, 100 * row.rate) for row in rows if row.rate is not None))
        for score, rows in result.tables.items()
    ]
    shown = tuple(each for each in series if each.points)
    return Plot("Ungeneralizability", "rules up to the threshold", "% unused", shown)


def _json(result: Generalization) -> dict[str, object]:
    def figures(row: ThresholdResult) -> dict[str, float | None]:
        return {
            "rules": row.rules,
            "unused": row.unused,
            "rate": row.rate,
            "unseen": row.unseen,
            "rate_with_unseen": row.rate_with_unseen,
        }

    return {
        "rows": [
            {"score": score, "threshold": row.threshold, **figures(row)}
            for score, rows in result.tables.items()
            for row in rows
        ],
        "all": figures(result.all_rules),
        "recovered": result.recovered,
        "recovered_share": result.recovered_share,
    }
