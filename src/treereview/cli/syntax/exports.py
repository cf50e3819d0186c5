"""`evaluate verdicts`, `export` and `report`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task

_VERDICTS = ("error", "ungrammatical", "unclear", "correct")


def _add_choice_and_output(parser: Parser, doing: str) -> None:
    parser.add_argument(
        "--verdict",
        dest="verdicts",
        action="append",
        choices=_VERDICTS,
        metavar="VERDICT",
        help=f"{doing} only this verdict: {', '.join(_VERDICTS)}; may be repeated",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )


def _verdicts(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_shared(parser)


def _export(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--by",
        choices=["rule", "occurrence"],
        default="rule",
        help="what a row of tsv, csv or jsonl is about (default: %(default)s)",
    )
    parser.add_argument(
        "--format",
        choices=["tsv", "csv", "jsonl", "trees", "patch"],
        help="trees: the judged trees as they are written; patch: the accepted repairs "
        "(default: by the ending of -o, or else tsv)",
    )
    _add_choice_and_output(parser, "export")
    arguments.add_shared(parser)


def _report(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--top",
        type=natural,
        default=2,
        metavar="N",
        help="trees for each rule, besides those judged one by one (default: %(default)s)",
    )
    _add_choice_and_output(parser, "list")
    arguments.add_shared(parser)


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
