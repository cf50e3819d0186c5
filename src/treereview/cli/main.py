"""The entry point. Nothing heavy is imported until a command runs."""

import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from treereview.errors import TreereviewError
from treereview.tuning import take_over

if TYPE_CHECKING:
    from treereview.cli.commands import Command

_UNFORESEEN = 1
_INTERRUPTED = 128 + signal.SIGINT


def main(arguments: Sequence[str]) -> int:
    """Run one command, and return the exit status."""
    from treereview.cli.parser import overview, parse

    try:
        if arguments and arguments[0] == "__complete":
            from treereview.cli.completion import answer

            return answer(arguments[1:])
        if arguments:
            return perform(*parse(arguments))
        from treereview.cli.output import has_terminal

        if has_terminal():
            from treereview.cli.start import start

            return start(perform)
        overview().print_help(sys.stderr)
    except TreereviewError as error:
        from treereview.cli.output import warn

        for message in (*getattr(error, "__notes__", ()), str(error)):
            warn(message)
    return 2


def perform(command: "Command", options: object) -> int:
    from dataclasses import replace

    from treereview.cli.options import SharedOptions

    if isinstance(
        options, SharedOptions
    ):  # The settings concern the commands that read a treebank.
        from treereview.cli.settings import read_settings

        settings = read_settings()
        options = replace(
            options, ascii=options.ascii or settings.ascii, defaults=settings.defaults
        )
    return command.file.run(options)


def run() -> None:
    take_over()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    interrupts, unforeseen = _note_interrupts(), _note_thread_failures()
    try:
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except BaseException as error:
        # A library that is interrupted while it is imported may raise any error instead.
        if interrupts or isinstance(error, KeyboardInterrupt):
            status = _INTERRUPTED
        elif isinstance(error, SystemExit):
            raise
        elif isinstance(error, OSError) and error.strerror:
            status = _report_output_error(error)
        else:
            status = _UNFORESEEN
            unforeseen.append(error)
    # While threads are waited for at exit, Ctrl+C would print a traceback.
    signal.signal(signal.SIGINT, lambda number, frame: os._exit(_INTERRUPTED))
    if unforeseen:
        from treereview.cli.log import report_unforeseen

        report_unforeseen(unforeseen)
        status = status or _UNFORESEEN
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


def _note_thread_failures() -> list[BaseException]:
    """What ends a thread is kept for the log, since the screen may be the reviewer's just then."""
    failures: list[BaseException] = []

    def note(failure: threading.ExceptHookArgs) -> None:
        if isinstance(failure.exc_value, Exception):
            failures.append(failure.exc_value)

    threading.excepthook = note
    return failures


def _report_output_error(error: OSError) -> int:
    # What is left in the buffer could not be written at exit either.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if isinstance(error, BrokenPipeError):
        return 0
    print(f"treereview: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
    return 2
