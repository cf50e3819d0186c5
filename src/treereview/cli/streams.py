"""The standard streams, made safe to use when one is closed or its reader has gone.

A command runs to its end whether or not anybody still reads, so its status is always its own.
"""

import errno
import io
import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_READER_GONE = {errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.ECONNRESET}
_OUTPUT, _ERRORS = 1, 2


class _Outlet(io.FileIO):
    """After one write has failed, the rest is dropped. Only the loss of a result is an error."""

    is_shut = False

    def write(self, data: "ReadableBuffer", /) -> int:
        if not self.is_shut:
            try:
                return super().write(data)
            except OSError as error:
                self.is_shut = True
                if self.fileno() == _OUTPUT and error.errno not in _READER_GONE:
                    cause = "it is closed" if error.errno == errno.EBADF else error.strerror
                    raise OSError(error.errno, cause, "standard output") from None
        return memoryview(data).nbytes


def prepare_streams() -> None:
    for number, stream in enumerate((sys.stdin, sys.stdout, sys.stderr)):
        if stream is None:
            _occupy(number)
    sys.stdin = sys.stdin or os.fdopen(0, encoding="utf-8", closefd=False)
    sys.stdout, sys.stderr = _guarded(sys.stdout, _OUTPUT), _guarded(sys.stderr, _ERRORS)


def reader_has_gone() -> bool:
    """Whether work that only makes more output can be left undone."""
    raw = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return isinstance(raw, _Outlet) and raw.is_shut


def _occupy(number: int) -> None:
    """Keep any file from getting a closed stream's number. Using the stream still fails."""
    os.dup2(os.open(os.devnull, os.O_RDONLY if number else os.O_WRONLY), number)
    os.set_inheritable(number, True)


def _guarded(stream: object, number: int) -> io.TextIOWrapper:
    is_prompt = number == _ERRORS
    if isinstance(stream, io.TextIOWrapper):
        if stream.isatty():
            stream.reconfigure(errors="backslashreplace")
            return stream
        is_prompt |= stream.write_through  # As PYTHONUNBUFFERED asks.
    buffer = io.BufferedWriter(_Outlet(number, "w", closefd=False))
    return io.TextIOWrapper(buffer, "utf-8", "backslashreplace", line_buffering=is_prompt)
