"""All the cases like this one."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.tui.controls import Controls


def all_alike(controls: Controls) -> None:
    controls.screen.say("this is not built yet")
