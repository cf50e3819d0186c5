"""`treereview grammar fragments`."""

from dataclasses import dataclass

from treereview.cli.options import (
    Parser,
    SharedOptions,
    add_ascii,
    add_format,
    add_paths,
    add_positive,
    add_reading,
    add_top,
)
from treereview.cli.output import print_json, print_table, print_tsv, progress_bar
from treereview.research.grammaticality.recipe import Recipe

SUMMARY = "list the most frequent tree fragments"
EXAMPLE = "wsj/ --top 100 --max-rules 3"


_HEADER = ("count", "rules", "fragment")


@dataclass(frozen=True)
class Options(SharedOptions):
    top: int
    max_rules: int
    format: str


def add_options(parser: Parser) -> None:
    add_paths(parser)
    add_top(parser, "fragments, commonest first", default=Recipe.top)
    add_max_rules(parser)
    add_format(parser, "table", "tsv", "json")
    add_ascii(parser)
    add_reading(parser)


def add_max_rules(parser: Parser) -> None:
    add_positive(parser, "--max-rules", Recipe.rules, "a fragment has at most N rules")


def run(options: Options) -> int:
    from treereview.cli.opening import exit_status, open_treebank
    from treereview.grammar.fragments.forest import Forest
    from treereview.grammar.fragments.mining import mine

    workspace = open_treebank(options)
    forest = Forest.of_table(workspace.table)
    with progress_bar("Counting fragments", options.ascii) as progress:
        found = mine(forest, options.max_rules, options.top, progress).listed(forest)
    rows = [(count, fragment.size, str(fragment)) for fragment, count in found]
    if options.format == "json":
        listed = [dict(zip(_HEADER, row, strict=True)) for row in rows]
        print_json({"fragments": listed}, [workspace])
    elif options.format == "tsv":
        print_tsv(_HEADER, rows)
    else:
        print_table(_HEADER, ((f"{count:,}", str(size), text) for count, size, text in rows), ">><")
    return exit_status(options, workspace)
