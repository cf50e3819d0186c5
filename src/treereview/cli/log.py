"""The log of an error that nobody foresaw: one line for the user, and the traceback in a file."""

import os
import platform
import shlex
import sys
import tempfile
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from treereview import __version__

DEBUG = "TREEREVIEW_DEBUG"


def report_unforeseen(errors: Sequence[BaseException]) -> None:
    """If no log can be written, the traceback is printed, so that it is never lost."""
    tracebacks = "\n".join("".join(traceback.format_exception(error)) for error in errors)
    path = _write(
        f"treereview {__version__}, Python {platform.python_version()}, {sys.platform}\n"
        f"{shlex.join(['treereview', *sys.argv[1:]])}\n\n{tracebacks}"
    )
    if path is None or os.environ.get(DEBUG, "") not in ("", "0"):
        print(tracebacks, end="", file=sys.stderr)
    where = f"the details are in {path}" if path else "no log could be written"
    kind = type(errors[0]).__name__
    print(f"treereview: there was an unforeseen error ({kind}); {where}", file=sys.stderr)


def _write(text: str) -> Path | None:
    """A new file that only its owner can read, in the first folder that takes it."""
    prefix = time.strftime("treereview-%Y%m%d-%H%M%S-")
    for find_folder in _log_folder, tempfile.gettempdir:
        with suppress(OSError, RuntimeError):  # The second is for an unknown home folder.
            folder = Path(find_folder())
            folder.mkdir(parents=True, exist_ok=True)
            descriptor, name = tempfile.mkstemp(".log", prefix, folder)
            with os.fdopen(descriptor, "w", encoding="utf-8", errors="backslashreplace") as file:
                file.write(text)
            return Path(name)
    return None


def _log_folder() -> str:
    from platformdirs import user_log_dir

    return user_log_dir("treereview", appauthor=False)
