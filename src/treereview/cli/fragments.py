"""`grammar fragments`."""

from argparse import Namespace

from treereview.cli.loading import load, problems_json, status
from treereview.cli.output import print_json, print_table, print_tsv, progress_bar
from treereview.grammar.fragments.forest import Forest
from treereview.grammar.fragments.mining import mine
from treereview.review.opening import Opened, open_ranker

_HEADER = ("count", "rules", "fragment")


def fragments(given: Namespace) -> int:
    opened = load(given, lambda options, progress: Opened(options, open_ranker(options, progress)))
    forest = Forest.of_table(opened.ranker.table)
    with progress_bar("Counting fragments", given.ascii) as progress:
        found = mine(forest, given.rules, given.top, progress).listed(forest)
    rows = [(count, fragment.size, str(fragment)) for fragment, count in found]
    if given.format == "json":
        listed = [dict(zip(_HEADER, row, strict=True)) for row in rows]
        print_json({"trees": len(forest), "fragments": listed, "problems": problems_json(opened)})
    elif given.format == "tsv":
        print_tsv(_HEADER, rows)
    else:
        print_table(_HEADER, ([*map(str, row)] for row in rows), ">><")
    return status(given, opened)
