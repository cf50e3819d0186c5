"""The entry point. Nothing heavy is imported until a command runs."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from treereview.errors import TreereviewError
from treereview.tuning import take_over

if TYPE_CHECKING:
    from argparse import Namespace

_INTERRUPTED = 128 + signal.SIGINT


def main(arguments: Sequence[str]) -> int:
    """Run one command, and return the exit status."""
    from treereview.cli.parser import overview, parse

    try:
        if arguments and arguments[0] == "__complete":
            from treereview.cli.completion import answer

            return answer(arguments[1:])
        if arguments:
            return perform(parse(arguments))
        from treereview.cli.output import has_terminal

        if has_terminal():
            from treereview.cli.start import start

            return start(perform)
        overview().print_help(sys.stderr)
    except TreereviewError as error:
        from treereview.cli.output import warn

        warn(str(error))
    return 2


def perform(given: "Namespace") -> int:
    if "no_cache" in given:  # The settings concern the commands that read a treebank.
        from treereview.cli.settings import read_settings

        given.settings = read_settings()
        if given.settings.defaults:
            from treereview.cli.defaults import apply_defaults

            apply_defaults(given)
    module, _, function = given.run.partition(":")
    status: int = getattr(import_module(f"treereview.cli.{module}"), function)(given)
    return status


def run() -> None:
    take_over()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    interrupts = _note_interrupts()
    try:
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except BaseException as error:
        # A library that is interrupted while it is imported may raise any error instead.
        if interrupts or isinstance(error, KeyboardInterrupt):
            status = _INTERRUPTED
        elif isinstance(error, OSError):
            status = _report_output_error(error)
        else:
            raise
    # While threads are waited for at exit, Ctrl+C would print a traceback.
    signal.signal(signal.SIGINT, lambda number, frame: os._exit(_INTERRUPTED))
    sys.exit(status)


def _note_interrupts() -> list[int]:
    """Ctrl+C raises as usual, and also adds to the list."""
    interrupts: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    return interrupts


def _report_output_error(error: OSError) -> int:
    # What is left in the buffer could not be written at exit either.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if isinstance(error, BrokenPipeError):
        return 0
    print(f"treereview: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
    return 2
