"""Screens that take their keys one by one, and the dialogs among them."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.screen import Screen

from treereview.render.lines import Line, Role, Span
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.pane import Content, LineWidget, Pane, more_lines


class KeyedScreen(Screen[None]):
    """The app awaits `press` for each key, so fast typing means the same as slow typing."""

    AUTO_FOCUS = None
    _redraw_due = False

    async def press(self, key: str) -> None:
        raise NotImplementedError

    def paste(self, text: str) -> None:
        """Pasted text is never taken for keys. Screens that have a use for it override this."""

    def redraw_soon(self) -> None:
        """Redraw once the keys that are waiting have been dealt with."""
        if not self._redraw_due:
            self._redraw_due = True
            self.call_later(self._redraw)

    def _redraw(self) -> None:
        self._redraw_due = False
        for canvas in self.walk_children(LineWidget):
            canvas.redraw()

    def on_screen_resume(self) -> None:
        self.redraw_soon()

    def on_resize(self) -> None:
        self.redraw_soon()


class Dialog(KeyedScreen):
    """One pane over the whole screen."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self.pane = pane
        pane.active = True

    def compose(self) -> ComposeResult:
        yield self.pane

    async def press(self, key: str) -> None:
        action = self.pane.look.keymap.action(key)
        if action in ("leave", "quit", "help", "open", "back"):
            await self.app.pop_screen()
        else:
            self.pane.steer("page_down" if key == " " else action)


class Page(Pane):
    """Text to read. `lines` is given the width."""

    def __init__(self, look: Look, title: str, lines: Callable[[int], list[Line]]) -> None:
        super().__init__(look)
        self._title, self._lines, self._top = title, lines, 0

    def move(self, rows: int, columns: int = 0) -> None:
        self._top = max(self._top + rows, 0)

    def content(self, width: int, height: int) -> Content:
        lines = self._lines(width)
        top = self._top = max(0, min(self._top, len(lines) - height))
        first = self.look.keymap.first
        status = [Span(f"{first('leave')} closes")]
        if more := more_lines(top, height, len(lines)):
            status += [
                Span(f", Space turns the page, {first('down')} {first('up')} scroll  "),
                *more,
            ]
        return Content([Span(self._title, Role.HEADING)], lines[top : top + height], status)
