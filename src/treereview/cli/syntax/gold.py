"""`sample`, `agree` and `merge`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task


def _add_output(parser: Parser, what: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=f"{what}; must be new"
    )


def _add_files(parser: Parser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="two or more annotation files"
    )


def _sample(parser: Parser) -> None:
    arguments.add_paths(parser)
    _add_output(parser, "the annotation file to copy for each annotator")
    parser.add_argument(
        "--size", type=natural, default=100, metavar="N", help="how many rules (default: 100)"
    )
    parser.add_argument(
        "--count",
        default="",
        metavar="RANGE",
        help="draw from the rules that occur this often, such as 1, 2-5 or 10+ (default: all)",
    )
    parser.add_argument(
        "--seed",
        type=natural,
        default=0,
        metavar="N",
        help="the same seed draws the same sample on any machine (default: 0)",
    )
    parser.add_argument(
        "--stratify",
        choices=["score", "mother"],
        help="give each quarter of the scores, or each mother, its share of the sample",
    )
    parser.add_argument(
        "--no-blind", action="store_true", help="let annotators see scores, evidence and repairs"
    )
    arguments.add_scoring(parser)
    arguments.add_reading(parser)


def _agree(parser: Parser) -> None:
    _add_files(parser)
    arguments.add_format(parser, "table", "json")


def _merge(parser: Parser) -> None:
    _add_files(parser)
    _add_output(parser, "the gold file")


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
