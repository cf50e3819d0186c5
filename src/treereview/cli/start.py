"""`treereview` with no argument: choose what to review, until something opens."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import chdir, nullcontext
from pathlib import Path
from typing import NoReturn

from treereview.cli.arguments import Parser
from treereview.cli.output import wants_ascii
from treereview.cli.parser import command_in, parser_of
from treereview.cli.settings import read_settings
from treereview.errors import TreereviewError
from treereview.tui.screens.start import Wish, ask_what_to_open


class _RaisingParser(Parser):
    def error(self, message: str) -> NoReturn:
        raise TreereviewError(message)


def start(perform: Callable[[Namespace], int]) -> int:
    settings = read_settings()
    look = settings.look(wants_ascii(bool(settings.defaults.get("ascii"))))
    refused: tuple[Wish, str] | None = None
    while True:
        wish = ask_what_to_open(look, Path.cwd(), refused)
        if isinstance(wish, int):
            return wish
        command, arguments = command_in(wish.arguments)
        try:
            with chdir(wish.folder) if wish.folder else nullcontext():
                return perform(parser_of(command, _RaisingParser).parse_args(arguments))
        except TreereviewError as error:
            refused = wish, str(error)
        except PermissionError as error:
            refused = wish, f"{error.filename}: {error.strerror}"
