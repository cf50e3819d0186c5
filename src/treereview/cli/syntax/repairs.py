"""`evaluate repairs`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task
from treereview.ranking.names import LEARNED, SCORE_MEANINGS


def _repairs(parser: Parser) -> None:
    scores = [name for name in SCORE_MEANINGS if name != LEARNED]
    parser.add_argument("old", metavar="OLD", help="the treebank to suggest repairs for")
    parser.add_argument("new", metavar="NEW", help="a later version of it, with corrections")
    parser.add_argument(
        "--top", type=natural, default=500, metavar="N", help="the first N rules (default: 500)"
    )
    parser.add_argument(
        "--score",
        choices=scores,
        default="suspicion",
        metavar="SCORE",
        help=f"{', '.join(scores)} (default: %(default)s)",
    )
    arguments.add_format(parser, "table", "json")
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "evaluate repairs",
        Task.EVALUATE,
        "see how often a suggested repair is the real correction",
        "v1/ v2/",
        "repairs:repairs",
        _repairs,
    ),
)
