"""`treereview` with no argument: choose what to review, until something opens."""

from collections.abc import Callable
from contextlib import chdir, nullcontext
from pathlib import Path
from typing import NoReturn

from treereview.cli.commands import Command
from treereview.cli.options import Parser
from treereview.cli.output import wants_ascii
from treereview.cli.parser import command_in, options_of
from treereview.cli.settings import read_settings
from treereview.errors import TreereviewError
from treereview.tui.screens.start import Wish, ask_what_to_open


class _RaisingParser(Parser):
    def error(self, message: str) -> NoReturn:
        raise TreereviewError(message)


def start(perform: Callable[[Command, object], int]) -> int:
    settings = read_settings()
    look = settings.look(wants_ascii(settings.ascii))
    refused: tuple[Wish, str] | None = None
    while True:
        wish = ask_what_to_open(look, Path.cwd(), refused)
        if isinstance(wish, int):
            return wish
        command, arguments = command_in(wish.arguments)
        try:
            with chdir(wish.folder) if wish.folder else nullcontext():
                return perform(command, options_of(command, arguments, _RaisingParser))
        except TreereviewError as error:
            refused = wish, str(error)
        except PermissionError as error:
            refused = wish, f"{error.filename}: {error.strerror}"
