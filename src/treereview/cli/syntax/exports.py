"""`evaluate verdicts`, `export` and `report`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task

_VERDICTS = ("error", "ungrammatical", "unclear", "correct")


def _add_verdict(parser: Parser) -> None:
    parser.add_argument(
        "--verdict",
        dest="verdicts",
        action="append",
        choices=_VERDICTS,
        metavar="VERDICT",
        help=f"only this verdict: {', '.join(_VERDICTS)}; may be repeated",
    )


def _verdicts(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_shared(parser, score="all")


def _export(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--by",
        choices=["rule", "occurrence"],
        default="rule",
        help="what a row is about, in all formats but trees and patch (default: %(default)s)",
    )
    _add_verdict(parser)
    arguments.add_file_format(parser, "tsv", "csv", "json", "jsonl", "trees", "patch")
    arguments.add_ascii(parser)
    arguments.add_shared(parser)


def _report(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_top(parser, "trees of each rule, besides those judged one by one", default=2)
    _add_verdict(parser)
    arguments.add_file_format(parser, "html", "json")
    arguments.add_ascii(parser)
    arguments.add_shared(parser, score="all")


COMMANDS = (
    Command(
        "evaluate verdicts",
        Task.GOLD,
        "estimate the error rate, and test the scores on verdicts",
        "wsj/ -a gold.review.json",
        "verdicts:verdicts",
        _verdicts,
    ),
    Command(
        "export",
        Task.GOLD,
        "write the verdicts as a table, trees or a patch",
        "wsj/ -a gold.review.json --by occurrence -o gold.csv",
        "export:export",
        _export,
    ),
    Command(
        "report",
        Task.GOLD,
        "write the verdicts and their trees as one web page",
        "wsj/ -a gold.review.json -o report.html",
        "report:report",
        _report,
    ),
)
