"""`grammar growth`."""

from argparse import Namespace
from dataclasses import asdict

from treereview.cli.destination import check_output, write_result
from treereview.cli.json_results import print_json
from treereview.cli.loading import status
from treereview.cli.output import print_table, progress_bar, warn
from treereview.cli.plotting import print_plot
from treereview.cli.treebanks import load_plain
from treereview.render.plots import Plot, Series, plot_svg
from treereview.research.evaluation import growth as experiment
from treereview.research.evaluation.growth import Growth, Size
from treereview.treebank.labels import Notation

_MEANINGS = {
    "raw": "the rules as they are read",
    "classes": "their equivalence classes",
    "collapsed": "the rules without empty elements and unary rules",
    "compacted": "those of them that the others cannot parse",
}


def growth(given: Namespace) -> int:
    check_output(given, given.svg, may_be_printed=False)
    opened = load_plain(given, given.paths)
    table = opened.ranker.table
    compact = not given.no_compaction
    if compact and table.treebank.notation is Notation.DEPENDENCY:
        warn("there is no compacted grammar: only the rules of phrase structure can be parsed")
        compact = False
    with progress_bar("Compacting" if compact else "Counting", given.ascii) as progress:
        progress(0)
        result = experiment.growth(table, given.stages, compact, progress)
    sizes, plot = experiment.reduction_sizes(table), _plot(result)
    heads = "scheme" if table.scheme.heads else "learnt"
    if given.format == "json":
        reduction = {name: asdict(size) for name, size in sizes.items()}
        print_json({**_json(result), "reduction": reduction, "heads": heads}, [opened])
    else:
        _print_growth(result)
        print_plot(plot, given.ascii)
        _print_sizes(sizes, heads)
    if given.svg:
        write_result(given.svg, opened, plot_svg(plot).encode())
    return status(given, opened)


def _print_growth(result: Growth) -> None:
    stages = zip(result.trees, result.words, *result.rules.values(), strict=True)
    rows = [[f"{figure:,}" for figure in stage] for stage in stages]
    laws = map(result.law, result.rules)
    rows.append(["exponent", "", *(f"{law.exponent:z.2f}" if law else "-" for law in laws)])
    print_table(("trees", "words", *result.rules), rows, ">" * len(rows[0]))
    print()
    for name in result.rules:
        print(f"{name}: {_MEANINGS[name]}")
    print("An exponent of 0.5 is growth by the square root of the words; 0 is no growth.")


def _print_sizes(sizes: dict[str, Size], heads: str) -> None:
    print()
    rows = [
        [row.replace("_", " "), *(f"{getattr(size, row):,}" for size in sizes.values())]
        for row in ("rules", "daughter_lists", "variations")
    ]
    print_table(("", *sizes), rows, "<>>>")
    print("\nA variation is a list of daughters with more than one mother.")
    source = "the scheme" if heads == "scheme" else "the treebank's own counts"
    print(f"Endocentric classes have a rule with a possible head, going by {source}.")


def _plot(result: Growth) -> Plot:
    series = tuple(
        Series(name, ((0, 0), *zip(result.words, rules, strict=True)))
        for name, rules in result.rules.items()
    )
    return Plot("Growth of the grammar", "words", "rules", series)


def _json(result: Growth) -> dict[str, object]:
    columns = {"trees": result.trees, "words": result.words, **result.rules}
    stages = zip(*columns.values(), strict=True)
    return {
        "stages": [dict(zip(columns, stage, strict=True)) for stage in stages],
        "fits": {name: (law := result.law(name)) and asdict(law) for name in result.rules},
    }
