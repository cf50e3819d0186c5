"""Give memory back after a step that used much."""

import sys


def release_freed() -> None:
    """glibc keeps what each thread has freed for that thread, which may never run again.

    Reading ten million words would leave some hundreds of megabytes held in that way.
    """
    if sys.platform == "linux":
        import ctypes

        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)
