"""`grammar compact`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task

RULES_IN_A_TABLE = 20


def _compact(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--kind",
        choices=["full", "linguistic", "none"],
        default="full",
        help="drop each rule that others can parse (full, the default), only those whose parse"
        " is more probable (linguistic), or none",
    )
    arguments.add_frequency_threshold(parser, 0)
    arguments.add_positive(
        parser, "--stages", 1, "add the trees in N equal parts, and compact after each"
    )
    parser.add_argument(
        "--no-collapse", action="store_true", help="keep unary rules and empty elements"
    )
    arguments.add_top(parser, "rules, commonest first", f"{RULES_IN_A_TABLE}; all in TSV and JSON")
    arguments.add_format(parser, "table", "tsv", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "grammar compact",
        Task.GRAMMAR,
        "drop the rules that other rules can parse",
        "wsj/ --kind linguistic --frequency-threshold 1",
        "compact:compact",
        _compact,
    ),
)
