"""The parser and the help, made from the commands in `syntax`."""

import argparse
import pkgutil
from collections.abc import Iterable, Sequence
from functools import cache
from importlib import import_module

from treereview import __version__
from treereview.cli import syntax
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


@cache
def commands() -> list[Command]:
    modules = sorted(module.name for module in pkgutil.iter_modules(syntax.__path__))
    found = [c for name in modules for c in import_module(f"{syntax.__name__}.{name}").COMMANDS]
    return sorted(found, key=lambda command: list(Task).index(command.task))


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Returns the options, with the command's `run`. Exits for help and for bad usage."""
    for command in commands():
        words = command.name.split()
        if list(arguments[: len(words)]) == words:
            return parser_of(command).parse_args(arguments[len(words) :])
    first = arguments[0] if arguments else "--help"
    if family := [command for command in commands() if command.name.startswith(f"{first} ")]:
        parser = _overview(f"treereview {first} COMMAND ...", "", family)
        parser.parse_known_args(arguments[1:])
        parser.error(
            f"{first} is followed by one of: {', '.join(c.name.split()[1] for c in family)}"
        )
    if first in ("-h", "--help", "--version"):
        usage = "treereview PATH...\n       treereview COMMAND ..."
        parser = _overview(usage, "Find and judge annotation errors in treebanks.\n", commands())
        parser.add_argument("--version", action="version", version=f"treereview {__version__}")
        parser.parse_args([first])
    return parse(["review", *arguments])


def parser_of(command: Command) -> Parser:
    parser = Parser(
        prog=f"treereview {command.name}",
        description=command.summary[0].upper() + command.summary[1:] + ".",
        epilog=f"Example: treereview {command.name} {command.example}",
        allow_abbrev=False,
    )
    parser.set_defaults(run=command.run)
    command.add_options(parser)
    return parser


def _overview(usage: str, introduction: str, shown: Iterable[Command]) -> Parser:
    lines, task = [], None
    for command in shown:
        if command.task is not task:
            task = command.task
            lines += ["", f"{task.value}:"]
        lines.append(f"  {command.name:<25}{command.summary}")
        lines.append(f"      treereview {command.name} {command.example}".rstrip())
    lines += ["", "For a command's options: treereview COMMAND --help"]
    return Parser(
        prog="treereview",
        usage=usage,
        description=introduction + "\n".join(lines),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
