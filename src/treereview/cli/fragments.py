"""`grammar fragments`."""

from argparse import Namespace

from treereview.cli.json_results import print_json
from treereview.cli.loading import status
from treereview.cli.output import print_table, print_tsv, progress_bar
from treereview.cli.treebanks import load_plain
from treereview.grammar.fragments.forest import Forest
from treereview.grammar.fragments.mining import mine

_HEADER = ("count", "rules", "fragment")


def fragments(given: Namespace) -> int:
    opened = load_plain(given, given.paths)
    forest = Forest.of_table(opened.ranker.table)
    with progress_bar("Counting fragments", given.ascii) as progress:
        found = mine(forest, given.max_rules, given.top, progress).listed(forest)
    rows = [(count, fragment.size, str(fragment)) for fragment, count in found]
    if given.format == "json":
        listed = [dict(zip(_HEADER, row, strict=True)) for row in rows]
        print_json({"fragments": listed}, [opened])
    elif given.format == "tsv":
        print_tsv(_HEADER, rows)
    else:
        print_table(_HEADER, ((f"{count:,}", str(size), text) for count, size, text in rows), ">><")
    return status(given, opened)
