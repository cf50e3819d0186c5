"""The parser and the help, made from the table of commands."""

import argparse
import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from treereview import __version__
from treereview.cli.commands import COMMANDS, Command
from treereview.cli.options import Parser

_COLUMNS = 79
_USAGE = """\
treereview                choose a recent treebank, a file or the demo
       treereview PATH...        review a treebank
       treereview COMMAND ...    run one of the commands below"""
_KEPT_TOGETHER = re.compile(r'(?:-\S+ (?!-))?(?:"[^"]*"|\S+)')
"""A word of an example, or an option with its value."""


class _ShortUsage(argparse.RawDescriptionHelpFormatter):
    """The usage line has only what must be given. The rest is listed below it."""

    def add_usage(
        self,
        usage: str | None,
        actions: Iterable[argparse.Action],
        groups: Iterable[Any],
        prefix: str | None = None,
    ) -> None:
        groups = [group for group in groups if group.required]
        one_of = [action for group in groups for action in group._group_actions]
        needed = [a for a in actions if a.required or not a.option_strings or a in one_of]
        others = argparse.Action([], "OPTION", nargs="*")
        super().add_usage(usage, [*needed, others], groups, prefix)


def family_of(first: str) -> dict[str, Command]:
    """The commands of two words that start with this one, by their second."""
    return {c.name.split()[1]: c for c in COMMANDS if c.name.startswith(f"{first} ")}


def command_in(arguments: Sequence[str]) -> tuple[Command, list[str]]:
    """The command that the arguments start with, or else `review`; and its own arguments."""
    for command in COMMANDS:
        words = command.name.split()
        if list(arguments[: len(words)]) == words:
            return command, list(arguments[len(words) :])
    return command_in(["review", *arguments])


def parse(arguments: Sequence[str]) -> tuple[Command, object]:
    """The command and its `Options`. Exits for help and for bad usage."""
    command, rest = command_in(arguments)
    first = arguments[0] if arguments and len(rest) == len(arguments) else ""
    if family := family_of(first):
        parser = _overview(f"treereview {first} COMMAND ...", "", family.values())
        parser.parse_known_args(arguments[1:])
        parser.error(f"{first} is followed by one of: {', '.join(family)}")
    if first in ("-h", "--help", "--version"):
        overview().parse_args([first])
    return command, options_of(command, rest)


def options_of(command: Command, arguments: Sequence[str], kind: type[Parser] = Parser) -> object:
    return command.file.Options(**vars(parser_of(command, kind).parse_args(arguments)))


def parser_of(command: Command, kind: type[Parser] = Parser) -> Parser:
    summary = command.file.SUMMARY
    parser = kind(
        prog=f"treereview {command.name}",
        description=textwrap.fill(summary[0].upper() + summary[1:] + ".", _COLUMNS),
        epilog="\n".join(["Example:", *_example(command, "  ")]),
        formatter_class=_ShortUsage,
        allow_abbrev=False,
    )
    command.file.add_options(parser)
    return parser


def overview() -> Parser:
    parser = _overview(_USAGE, "Find and judge annotation errors in treebanks.\n", COMMANDS)
    parser.add_argument("--version", action="version", version=f"treereview {__version__}")
    return parser


def _overview(usage: str, introduction: str, shown: Iterable[Command]) -> Parser:
    lines = []
    for task, members in groupby(shown, lambda command: command.task):
        lines += ["", f"{task.value}:"]
        for command in members:
            heading = f"  {command.name}: {command.file.SUMMARY}"
            lines += textwrap.wrap(heading, _COLUMNS, subsequent_indent="    ")
            lines += _example(command, "      ")
    lines += ["", "For a command's options: treereview COMMAND --help"]
    return Parser(
        prog="treereview",
        usage=usage,
        description=introduction + "\n".join(lines),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _example(command: Command, indent: str) -> list[str]:
    """A long one is broken so that a shell still takes it for one command."""
    lines = [f"{indent}treereview {command.name}"]
    for words in _KEPT_TOGETHER.findall(command.file.EXAMPLE):
        if len(f"{lines[-1]} {words} \\") > _COLUMNS + 1:
            lines[-1] += " \\"
            lines.append(f"{indent}   ")
        lines[-1] += f" {words}"
    return lines
