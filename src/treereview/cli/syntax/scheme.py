"""`scheme`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _scheme(parser: Parser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="without one, list their names")
    arguments.add_format(parser, "text", "json")


COMMANDS = (
    Command(
        "scheme",
        Task.SET_UP,
        "print a built-in scheme, to start your own from",
        "penn > my.toml",
        "scheme:scheme",
        _scheme,
    ),
)
