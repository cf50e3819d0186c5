"""The table of commands."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

from treereview import __version__
from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural


@dataclass(frozen=True)
class Command:
    summary: str
    example: str
    run: str
    """module:function in this package, imported when the command runs."""
    add_options: Callable[[Parser], None]


def _demo(parser: Parser) -> None:
    arguments.add_ascii(parser)
    arguments.add_shared(parser)


def _review(parser: Parser) -> None:
    arguments.add_paths(parser)
    _demo(parser)


def _rank(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("--top", type=natural, metavar="N", help="only the first N rules")
    arguments.add_format(parser, "table", "tsv", "json")
    arguments.add_shared(parser)


def _show(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("--rule", required=True, help='such as "NP -> DT NN"')
    parser.add_argument(
        "--top", type=natural, metavar="N", help="how many occurrences (default: 5; all in JSON)"
    )
    arguments.add_format(parser, "text", "json")
    _demo(parser)


def _scheme(parser: Parser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="without one, list their names")


TASKS = {
    "Judge rules": {
        "review": Command(
            "open the reviewer; the word review can be left out", "wsj/", "review:review", _review
        ),
        "demo": Command("review the bundled sample", "", "review:demo", _demo),
    },
    "Look without the interface": {
        "rank": Command("list the rules, most suspect first", "wsj/ --top 20", "rank:rank", _rank),
        "show": Command(
            "print one rule's relatives and trees", 'wsj/ --rule "VP -> RB"', "show:show", _show
        ),
    },
    "Set up": {
        "scheme": Command(
            "print a built-in scheme, to start your own from",
            "penn > my.toml",
            "scheme:scheme",
            _scheme,
        ),
    },
}
COMMANDS = {name: command for commands in TASKS.values() for name, command in commands.items()}


def _overview() -> str:
    lines = []
    for task, commands in TASKS.items():
        lines += ["", f"{task}:"]
        for name, command in commands.items():
            lines.append(f"  {name:<16}{command.summary}")
            lines.append(f"  {'':<16}  treereview {name} {command.example}".rstrip())
    return "\n".join([*lines, "", "For a command's options: treereview COMMAND --help"])


def build_parser() -> Parser:
    parser = Parser(
        prog="treereview",
        usage="treereview PATH...\n       treereview COMMAND ...",
        description="Find and judge annotation errors in treebanks.\n" + _overview(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"treereview {__version__}")
    commands = parser.add_subparsers(dest="command", help=argparse.SUPPRESS, prog="treereview")
    for name, command in COMMANDS.items():
        own = commands.add_parser(
            name,
            description=command.summary[0].upper() + command.summary[1:] + ".",
            epilog=f"Example: treereview {name} {command.example}",
            allow_abbrev=False,
        )
        own.set_defaults(run=command.run)
        command.add_options(own)
    return parser
