"""The entry point. Nothing heavy is imported until a command runs."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from treereview.cli.parser import parse
from treereview.errors import TreereviewError


def main(arguments: Sequence[str]) -> int:
    """Run one command, and return the exit status."""
    options = parse(arguments)
    module, _, function = options.run.partition(":")
    try:
        status: int = getattr(import_module(f"treereview.cli.{module}"), function)(options)
    except TreereviewError as error:
        from treereview.cli.output import warn

        warn(str(error))
        return 2
    return status


def run() -> None:
    # The arrays here are never multiplied, and starting BLAS threads costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except OSError as error:
        # What is left in the buffer could not be written at exit either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0 if isinstance(error, BrokenPipeError) else 2
        if status:
            print(f"treereview: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
    sys.exit(status)
