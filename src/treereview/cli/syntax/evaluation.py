"""`evaluate corrections` and `evaluate generalization`."""

import argparse
import math

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task
from treereview.ranking.names import SCORE_MEANINGS

PAPER_SCORES = ("reliability", "frequency", "similarity")
DEFAULT_FOLDS = 5


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(piece) for piece in text.split(",")]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f'"{text}" is not a number, or a list like 1,2,3')
    return numbers


def _add_scores_and_output(parser: Parser, default: str) -> None:
    parser.add_argument(
        "--score",
        dest="scores",
        action="append",
        choices=list(SCORE_MEANINGS),
        metavar="SCORE",
        help=f"{', '.join(SCORE_MEANINGS)}; may be repeated (default: {default})",
    )
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _corrections(parser: Parser) -> None:
    parser.add_argument("old", metavar="OLD", help="the treebank to rank")
    parser.add_argument("new", metavar="NEW", help="a later version of it, with corrections")
    _add_scores_and_output(parser, "all")


def _generalization(parser: Parser) -> None:
    arguments.add_paths(parser)
    testing = parser.add_mutually_exclusive_group()
    testing.add_argument(
        "--held-out", action="append", metavar="PATH", help="test on this treebank; may be repeated"
    )
    testing.add_argument(
        "--folds",
        type=natural,
        metavar="K",
        help=f"test on each of K runs of trees in turn (default: {DEFAULT_FOLDS})",
    )
    parser.add_argument(
        "--seed", type=natural, metavar="N", help="deal the trees into the folds at random"
    )
    parser.add_argument(
        "--thresholds",
        type=_numbers,
        nargs="+",
        metavar="T",
        help="count the rules that score at most each of these (default: to suit the score)",
    )
    _add_scores_and_output(parser, ", ".join(PAPER_SCORES))


COMMANDS = (
    Command(
        "evaluate corrections",
        Task.EVALUATE,
        "see which score finds what a later version corrected",
        "v1/ v2/",
        "corrections:corrections",
        _corrections,
    ),
    Command(
        "evaluate generalization",
        Task.EVALUATE,
        "count the low-scoring rules that new text never uses",
        "train/ --held-out dev/",
        "generalization:generalization",
        _generalization,
    ),
)
