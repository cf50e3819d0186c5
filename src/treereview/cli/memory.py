"""Running out of memory, which Python and its libraries report in many ways."""

import errno
import os
import sys
from contextlib import suppress
from typing import NoReturn

_MESSAGE = b"treereview: memory ran out; read fewer files at a time, or make more memory free\n"
_START_BYTES = 96 << 20
_SIGNS = ("can't start new thread", "can't allocate", "Cannot allocate memory", "out of memory")
_SIGNS_UNDER_A_LIMIT = ("failed to map segment", "cannot map zero-fill", "without exception set")
"""These have other causes too, such as a disk from which no program may be run."""


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether that is the error, or what led to it."""
    for _ in range(20):  # A chain of causes can be a circle.
        if error is None:
            break
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if isinstance(error, ImportError | RuntimeError | SystemError):
            signs = _SIGNS + _SIGNS_UNDER_A_LIMIT * _is_limited()
            if any(sign in str(error) for sign in signs):
                return True
        error = error.__cause__ or error.__context__
    return False


def require_room_to_start() -> None:
    """Under `ulimit -v`, a library of NumPy's that finds no room ends the process with status 1."""
    if _is_limited() and "numpy" not in sys.modules:
        import mmap

        mmap.mmap(-1, _START_BYTES).close()


def _is_limited() -> bool:
    try:
        import resource
    except ImportError:  # Windows has no such limits.
        return False
    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def end_for_lack_of_memory(status: int) -> NoReturn:
    """This needs no more of it, and waits for no thread that might."""
    with suppress(OSError):
        os.write(2, _MESSAGE)
    os._exit(status)
