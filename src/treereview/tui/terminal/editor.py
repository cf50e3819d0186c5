"""Open a file in the user's own editor, at a line."""

import os
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

from textual.app import App, SuspendNotSupported

from treereview.errors import TreereviewError

_FILE_COLON_LINE = {"subl": ["--wait"], "hx": [], "zed": ["--wait"]}
_FILE_COLON_LINE |= dict.fromkeys(("code", "codium"), ["--wait", "--goto"])  # noqa: RUF024


def editor_command(path: Path, line: int) -> list[str]:
    """The path is one argument, and absolute, so no shell or option parser can misread it."""
    chosen = os.environ.get("EDITOR", "").strip() or os.environ.get("VISUAL", "").strip()
    chosen = chosen or next(filter(shutil.which, ("nano", "vi", "notepad")), "")
    try:
        command = [chosen] if shutil.which(chosen) else shlex.split(chosen)
    except ValueError as error:
        raise TreereviewError(f"EDITOR is set to {chosen}, which cannot be read: {error}") from None
    if not command or not shutil.which(command[0]):
        found = f"there is no editor {command[0]}" if command else "no editor was found"
        raise TreereviewError(f"{found}; name yours in the EDITOR environment variable")
    name, file = Path(command[0]).stem.lower(), path.absolute()
    if name in _FILE_COLON_LINE:
        return [*command, *_FILE_COLON_LINE[name], f"{file}:{line}"]
    return [*command, str(file)] if name == "notepad" else [*command, f"+{line}", str(file)]


def edit(app: App[None], path: Path, line: int) -> None:
    command = editor_command(path, line)
    failure = None
    # Ctrl+C in the editor reaches us too. SIG_IGN would be handed down to the editor.
    on_interrupt = signal.signal(signal.SIGINT, lambda number, frame: None)
    try:
        with app.suspend():
            try:
                subprocess.run(command, check=False)
            except OSError as error:
                failure = f"{command[0]} could not be run: {error.strerror}"
    except SuspendNotSupported:
        failure = "an editor cannot be opened from this terminal"
    finally:
        signal.signal(signal.SIGINT, on_interrupt)
    if failure:
        raise TreereviewError(failure)
