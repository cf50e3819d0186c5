"""`evaluate corrections`, `evaluate generalization` and `evaluate repairs`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task
from treereview.ranking.scores import LEARNED, SCORES

PAPER_SCORES = ("reliability", "frequency", "similarity")
REPAIRS_SCORE = "suspicion"


def _numbers(text: str) -> list[float]:
    return [arguments.number(piece) for piece in text.split(",")]


def _add_output_and_reading(parser: Parser) -> None:
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _corrections(parser: Parser) -> None:
    arguments.add_versions(parser)
    arguments.add_score(parser, "all", several=True)
    _add_output_and_reading(parser)


def _generalization(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_testing(parser, 5, "each in turn")
    parser.add_argument(
        "--thresholds",
        type=_numbers,
        nargs="+",
        metavar="T",
        help="count the rules that score at most each T (default: to suit the score)",
    )
    arguments.add_score(parser, ", ".join(PAPER_SCORES), several=True)
    _add_output_and_reading(parser)


def _repairs(parser: Parser) -> None:
    arguments.add_versions(parser)
    arguments.add_top(parser, "rules", default=500)
    arguments.add_score(parser, REPAIRS_SCORE, [name for name in SCORES if name != LEARNED])
    _add_output_and_reading(parser)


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
    Command(
        "evaluate repairs",
        Task.EVALUATE,
        "see how often a suggested repair is the real correction",
        "v1/ v2/",
        "repairs:repairs",
        _repairs,
    ),
)
