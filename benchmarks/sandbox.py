"""A private current folder and cache, so that no run sees the user's files or settings."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

Command = list[str]

_SETTINGS: tuple[str, ...] = (
    "TREEREVIEW_",
    "TEXTUAL",
    "COLORTERM",
    "NO_COLOR",
    "FORCE_COLOR",
    "COLUMNS",
    "LINES",
)
_SETTINGS += ("PYTHONDONTWRITEBYTECODE",)  # An installed program has its bytecode.


def python(*arguments: str | Path) -> Command:
    return [sys.executable, *map(str, arguments)]


def treereview(*arguments: str | Path) -> Command:
    return python("-m", "treereview", *arguments)


@dataclass(frozen=True)
class Sandbox:
    folder: Path

    @property
    def environment(self) -> dict[str, str]:
        kept = {name: value for name, value in os.environ.items() if not name.startswith(_SETTINGS)}
        homes = {
            f"XDG_{kind}_HOME": str(self.folder / kind.lower())
            for kind in ("CACHE", "CONFIG", "DATA", "STATE")
        }
        return {**kept, **homes, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"}
