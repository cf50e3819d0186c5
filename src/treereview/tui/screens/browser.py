"""A list above, and the selected item in full below."""

from abc import ABC, abstractmethod

from textual.app import ComposeResult

from treereview.errors import TreereviewError
from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.tui.screens.dialog import KeyedScreen
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.bars import Footer, hints
from treereview.tui.widgets.pane import Content, Pane, scrolled
from treereview.tui.widgets.window import Window


class Listing(ABC):
    """What a browser shows. Items are known by their place in the list."""

    hints: tuple[tuple[str, str], ...] = ()
    """The actions that `act` takes, each with a word for the footer."""
    nothing = "There is nothing to show."

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def title(self) -> Line: ...

    @abstractmethod
    def line(self, item: int, width: int) -> Line: ...

    @abstractmethod
    def detail(self, item: int, window: Window, size: tuple[int, int]) -> Content: ...

    def in_place_of_detail(self, width: int) -> Content:
        """What the lower pane shows while the list is empty."""
        return Content([], [])

    @abstractmethod
    def act(self, action: str, item: int) -> bool:
        """Carry out any other action. Returns whether the browser is to close."""


class Items(Pane):
    def __init__(self, look: Look, listing: Listing) -> None:
        super().__init__(look)
        self.listing = listing
        self._cursor = self._top = 0

    @property
    def cursor(self) -> int:
        return max(0, min(self._cursor, len(self.listing) - 1))

    def move(self, rows: int, columns: int = 0) -> None:
        self._cursor = self.cursor + rows

    def content(self, width: int, height: int) -> Content:
        total, cursor = len(self.listing), self.cursor
        if not total:
            return Content(self.listing.title(), wrap([Span(self.listing.nothing)], width))
        top = self._top = scrolled(self._top, range(cursor, cursor + 1), height, total)
        lines = [
            [
                Span(f"{self.look.glyphs.cursor if item == cursor else ' '} "),
                *self.listing.line(item, width - 2),
            ]
            for item in range(top, min(top + height, total))
        ]
        status = [Span(f"{cursor + 1:,} of {total:,}")]
        return Content(self.listing.title(), lines, status, range(cursor - top, cursor - top + 1))


class _Detail(Pane):
    def __init__(self, items: Items) -> None:
        super().__init__(items.look)
        self.items, self.window = items, Window()

    def move(self, rows: int, columns: int = 0) -> None:
        self.content(*self.inner_size)
        self.window.move(rows, columns)

    def content(self, width: int, height: int) -> Content:
        if not len(self.items.listing):
            return self.items.listing.in_place_of_detail(width)
        content = self.items.listing.detail(self.items.cursor, self.window, (width, height))
        if not self.window.beyond:
            return content
        how = (
            "arrows scroll"
            if self.active
            else f"{self.look.keymap.first('next_pane')} here to scroll"
        )
        status = [Span(f"{how} {', '.join(self.window.beyond)}", Role.FAINT)]
        return Content(content.title, content.lines, status)


class Browser(KeyedScreen):
    def __init__(self, look: Look, listing: Listing) -> None:
        super().__init__()
        self.look, self.listing = look, listing
        self.items = Items(look, listing)
        self.detail = _Detail(self.items)
        self.panes: list[Pane] = [self.items, self.detail]
        self.items.active = True
        self._complaint: Line = []

    def compose(self) -> ComposeResult:
        yield self.items
        yield self.detail
        yield Footer(self.look, self._footer_lines)

    def on_mount(self) -> None:
        self.allot()

    def on_resize(self) -> None:
        self.allot()

    def allot(self) -> None:
        self.items.allotted = (
            max(min(len(self.listing) or 1 << 30, self.app.size.height // 3 - 2), 1) + 2
        )
        self.items.styles.height = self.items.allotted
        self.detail.allotted = self.app.size.height - self.items.allotted - 1

    def activate(self, pane: Pane) -> None:
        for other in self.panes:
            other.active = other is pane

    async def press(self, key: str) -> None:
        action, self._complaint = self.look.keymap.action(key), []
        pane = next(pane for pane in self.panes if pane.active)
        if action in ("leave", "quit", "back"):
            await self.app.pop_screen()
        elif action in ("next_pane", "previous_pane"):
            step = 1 if action == "next_pane" else -1
            self.activate(self.panes[(self.panes.index(pane) + step) % len(self.panes)])
        elif action and not pane.steer(action) and len(self.listing):
            try:
                if self.listing.act(action, self.items.cursor):
                    await self.app.pop_screen()
            except TreereviewError as error:
                self._complaint = [Span(safe(str(error)), Role.ERROR)]

    def _footer_lines(self, room: int) -> list[Line]:
        actions = (*self.listing.hints, ("next_pane", "pane"), ("leave", "back"))
        pairs = [(self.look.keymap.first(action), word) for action, word in actions]
        return [self._complaint or hints(pairs, room)]
