"""Mending a tree by hand."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.tui.controls import Controls


def mend(controls: Controls) -> None:
    controls.screen.say("this is not built yet")
