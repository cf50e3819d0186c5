"""`sample`, `agree` and `merge`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _add_files(parser: Parser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="two or more annotation files"
    )


def _sample(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_output(parser, "a new annotation file, to copy for each annotator", required=True)
    arguments.add_positive(parser, "--size", 100, "draw N rules")
    parser.add_argument(
        "--count",
        default="",
        metavar="RANGE",
        help="draw from the rules that occur this often, such as 1, 2-5 or 10+ (default: all)",
    )
    arguments.add_seed(parser)
    parser.add_argument(
        "--stratify",
        choices=["score", "mother"],
        help="give each quarter of the scores, or each mother, its share of the sample",
    )
    parser.add_argument(
        "--no-blind", action="store_true", help="let annotators see scores, evidence and repairs"
    )
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_scoring(parser)
    arguments.add_reading(parser)


def _agree(parser: Parser) -> None:
    _add_files(parser)
    arguments.add_format(parser, "table", "json")


def _merge(parser: Parser) -> None:
    _add_files(parser)
    arguments.add_output(parser, "a new gold file", required=True)
    arguments.add_format(parser, "table", "json")


COMMANDS = (
    Command(
        "sample",
        Task.GOLD,
        "draw rules at random, to be judged blind",
        "wsj/ --size 100 --count 1 --seed 7 -o sample.json",
        "sample:sample",
        _sample,
    ),
    Command(
        "agree",
        Task.GOLD,
        "measure how far annotators agree",
        "a.json b.json",
        "agree:agree",
        _agree,
    ),
    Command(
        "merge",
        Task.GOLD,
        "join annotators' files into a gold file",
        "a.json b.json -o gold.json",
        "merge:merge",
        _merge,
    ),
)
