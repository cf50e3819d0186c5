"""`grammar growth`, `grammar export` and `evaluate parsing`."""

import argparse
from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task

DEFAULT_FOLDS = 10


def _positive(text: str) -> int:
    if natural(text) == 0:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _growth(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--stages",
        type=_positive,
        default=10,
        metavar="N",
        help="count the rules after each of N equal parts of the trees (default: %(default)s)",
    )
    parser.add_argument(
        "--no-compaction",
        action="store_true",
        help="leave out the compacted grammar, which is slow",
    )
    parser.add_argument("--svg", type=Path, metavar="FILE", help="write the plot to this file too")
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _export(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--without-errors", action="store_true", help="leave out the rule tokens judged errors"
    )
    parser.add_argument(
        "--words", action="store_true", help="make words the terminals (default: tags)"
    )
    parser.add_argument(
        "--format",
        choices=["nltk", "json"],
        help="default: json if the name given to -o ends in .json, or else nltk",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )
    arguments.add_verdicts(parser)
    arguments.add_reading(parser)


def _parsing(parser: Parser) -> None:
    arguments.add_paths(parser)
    testing = parser.add_mutually_exclusive_group()
    testing.add_argument(
        "--held-out", action="append", metavar="PATH", help="test on this treebank; may be repeated"
    )
    testing.add_argument(
        "--folds",
        type=natural,
        metavar="K",
        help=f"test on the last of K runs of trees (default: {DEFAULT_FOLDS})",
    )
    parser.add_argument(
        "--seed", type=natural, metavar="N", help="deal the trees into the folds at random"
    )
    parser.add_argument(
        "--max-length",
        type=_positive,
        default=40,
        metavar="N",
        help="test on sentences of at most N words (default: %(default)s)",
    )
    parser.add_argument(
        "--sentences",
        type=_positive,
        default=3000,
        metavar="N",
        help="test on at most N of them, evenly spaced (default: %(default)s)",
    )
    parser.add_argument(
        "--threshold",
        type=_positive,
        default=1,
        metavar="N",
        help="a thresholded grammar lacks the rules seen at most N times (default: %(default)s)",
    )
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_verdicts(parser)
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "grammar growth",
        Task.GRAMMAR,
        "plot the number of rules against the treebank's size",
        "wsj/ --svg growth.svg",
        "growth:growth",
        _growth,
    ),
    Command(
        "grammar export",
        Task.GRAMMAR,
        "write the grammar as a PCFG for NLTK",
        "wsj/ -a gold.review.json --without-errors -o wsj.pcfg",
        "pcfg:export",
        _export,
    ),
    Command(
        "evaluate parsing",
        Task.EVALUATE,
        "parse held-out trees with the grammar and smaller ones",
        "wsj/ -a gold.review.json",
        "parsing:parsing",
        _parsing,
    ),
)
