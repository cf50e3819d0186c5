"""`check`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _check(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--threshold",
        type=arguments.number,
        metavar="T",
        help="with --reference, list the new rules that score at most T "
        "(default: the score that the lowest tenth of the reference's own rules reach)",
    )
    parser.add_argument(
        "--fail-on-new",
        action="store_true",
        help="exit with 1 for new uses and new rules too, which are otherwise only listed",
    )
    arguments.add_format(parser, "text", "json")
    arguments.add_ascii(parser)
    arguments.add_shared(parser)


COMMANDS = (
    Command(
        "check",
        Task.GOLD,
        "fail if a tree is damaged or a known error is still there",
        "wsj/ -a gold.review.json",
        "check:check",
        _check,
    ),
)
