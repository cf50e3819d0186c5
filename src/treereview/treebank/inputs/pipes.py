"""Standard input and named pipes, which can be read only once."""

import errno
import os
import select
import sys
from pathlib import Path
from typing import IO

from treereview.errors import TreebankError
from treereview.treebank import limits

WRITER_SECONDS = 2.0
"""How long a named pipe is given for a program to open its other end."""


def read_standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise TreebankError("nothing is piped in; try: cat FILE | treereview rank -")
    try:
        return _drain(sys.stdin.buffer)
    except OSError as error:
        cause = "it is closed" if error.errno == errno.EBADF else error.strerror
        raise TreebankError(f"cannot read standard input: {cause}") from None


def read_pipe(path: Path) -> bytes:
    # An ordinary open would wait for ever if no program wrote to the pipe.
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        select.select([pipe], [], [], WRITER_SECONDS)
        os.set_blocking(pipe.fileno(), True)
        if data := _drain(pipe):
            return data
    raise TreebankError("it is a pipe, and nothing was written to it")


def _drain(stream: IO[bytes]) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 22):
        chunks.append(chunk)
        size += len(chunk)
        if size > limits.UNPACKED_BYTES:
            raise TreebankError(
                f"a pipe may hold {limits.UNPACKED_BYTES // 10**9} GB, which is the limit"
            )
    return b"".join(chunks)
