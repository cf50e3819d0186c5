"""Where the user's settings are, and what they hold. With no file, nothing more is imported."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.render.theme import Theme
    from treereview.tui.terminal.look import Look

VARIABLE = "TREEREVIEW_CONFIG"


@dataclass(frozen=True)
class Settings:
    keys: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By action."""
    theme: "Theme | None" = None
    defaults: Mapping[str, str | bool] = field(default_factory=dict)
    """By the option's name in Python, like no_cache."""

    def look(self, ascii: bool) -> "Look":
        from treereview.render.theme import TERMINAL
        from treereview.tui.keys import Keymap
        from treereview.tui.terminal.look import Look

        return Look(ascii, Keymap(self.keys), self.theme or TERMINAL)


def settings_path() -> Path:
    if named := os.environ.get(VARIABLE):
        return Path(os.path.expanduser(named))  # noqa: PTH111 (Path's raises for an unknown user)
    from platformdirs import user_config_path

    return user_config_path("treereview", appauthor=False) / "config.toml"


def read_settings() -> Settings:
    """A file that the environment names has to be there. The usual one need not."""
    try:
        path = settings_path()
    except RuntimeError:  # There is no home folder.
        return Settings()
    if not (os.environ.get(VARIABLE) or os.path.exists(path)):  # noqa: PTH110 (Path's can raise)
        return Settings()
    from treereview.cli.settings_file import read_settings_file

    return read_settings_file(path)
