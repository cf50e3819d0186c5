"""`review` and `demo`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _demo(parser: Parser) -> None:
    arguments.add_ascii(parser)
    parser.add_argument(
        "--no-blind",
        action="store_true",
        help="with a sample or a gold file, show every rule with its score, evidence and repairs",
    )
    arguments.add_grammaticality(parser)
    arguments.add_shared(parser)


def _review(parser: Parser) -> None:
    arguments.add_paths(parser)
    _demo(parser)


COMMANDS = (
    Command(
        "review",
        Task.JUDGE,
        "open the reviewer; the word review can be left out",
        "wsj/",
        "review:review",
        _review,
    ),
    Command("demo", Task.JUDGE, "review the bundled sample", "", "review:demo", _demo),
)
