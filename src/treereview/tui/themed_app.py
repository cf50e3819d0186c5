"""What the start screen and the reviewer have alike: the stylesheet, the theme and the keys."""

import os
from pathlib import Path

from textual import events
from textual.app import App

from treereview.tui.screens.dialog import KeyedScreen
from treereview.tui.terminal.look import Look


class ThemedApp(App[None]):
    CSS_PATH = Path(__file__).with_name("app.tcss")
    ENABLE_COMMAND_PALETTE = False
    """Ours is a Menu, which keeps to ASCII and to the order of the keys."""
    TITLE = "treereview"

    def __init__(self, look: Look) -> None:
        if os.environ.get("NO_COLOR") == "":  # That means unset, but Textual would obey it.
            del os.environ["NO_COLOR"]
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"
        self.animation_level = "none"
        if page := look.shown_theme.page:
            # Panes paint themselves. This is for prompts, and for what no widget covers.
            colours = f"color: {page[0]} !important; background: {page[1]} !important;"
            self.stylesheet.add_source(f"Screen, Label, Input, .input--cursor {{ {colours} }}")

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            await self.take(event)
        else:
            await super().on_event(event)

    async def take(self, event: events.Key | events.Paste) -> None:
        """Is awaited for each key in turn."""
        raise NotImplementedError

    async def hand_to_screen(self, event: events.Key | events.Paste) -> None:
        screen = self.screen
        assert isinstance(screen, KeyedScreen)
        if isinstance(event, events.Paste):
            screen.paste(event.text)
        else:
            await screen.press((event.is_printable and event.character) or event.key)

    def redraw_soon(self) -> None:
        if self.screen_stack and isinstance(self.screen, KeyedScreen):
            self.screen.redraw_soon()
