"""`grammar compact`."""

import argparse

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task

RULES_IN_A_TABLE = 20


def _stages(text: str) -> int:
    if not (number := natural(text)):
        raise argparse.ArgumentTypeError("there must be at least 1 stage")
    return number


def _compact(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--kind",
        choices=["full", "linguistic", "none"],
        default="full",
        help="drop each rule that others can parse (full, the default), only those whose parse"
        " is more probable (linguistic), or none",
    )
    parser.add_argument(
        "--threshold",
        type=natural,
        default=0,
        metavar="N",
        help="first drop the rules that occur at most N times",
    )
    parser.add_argument(
        "--stages",
        type=_stages,
        default=1,
        metavar="K",
        help="add the trees in K runs, and compact after each",
    )
    parser.add_argument(
        "--no-collapse", action="store_true", help="keep unary rules and empty elements"
    )
    parser.add_argument(
        "--top",
        type=natural,
        metavar="N",
        help=f"list the N commonest rules that are left (default: {RULES_IN_A_TABLE} in a table,"
        " otherwise all)",
    )
    arguments.add_format(parser, "table", "tsv", "json")
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "grammar compact",
        Task.GRAMMAR,
        "drop the rules that other rules can parse",
        "wsj/ --kind linguistic --threshold 1",
        "compact:compact",
        _compact,
    ),
)
