"""Keep glibc from holding on to freed memory. With any other C library, nothing is done.

Left alone, it keeps what each thread has freed for that thread, which may never run again.
After ten million words that is some hundreds of megabytes.
"""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8


def share_freed() -> None:
    """Let all threads reuse each other's small arrays, and give large ones back at once.

    This holds for the whole process, so it is for the commands and not for the Python API.
    """
    _call("mallopt", _ARENA_MAX, 1)
    _call("mallopt", _MMAP_THRESHOLD, 8 << 20)
    _call("mallopt", _TRIM_THRESHOLD, 64 << 20)


def release_freed() -> None:
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
