"""The start screen: recent treebanks, the way to the file picker, and the demo."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.review.recent import Recent, forget, recents
from treereview.tui.screens.dialog import Dialog
from treereview.tui.screens.picker import Picker, short_path
from treereview.tui.terminal.look import Look
from treereview.tui.terminal.signals import ending_on_signals
from treereview.tui.themed_app import ThemedApp
from treereview.tui.widgets.bars import Footer, hints
from treereview.tui.widgets.pane import Content, Pane, more_lines, scrolled

_PICK, _DEMO = "Open a folder or a file", "Try the demo"
_REMARKS = {
    _PICK: "Penn brackets, CoNLL-U, TIGER-XML and others; archives too",
    _DEMO: "a small sample treebank, with errors to find",
}


@dataclass(frozen=True)
class Wish:
    """A command to run."""

    arguments: tuple[str, ...]
    folder: str | None = None
    """Where, if not here."""
    picked: Path | None = None


def _resuming(recent: Recent) -> Wish:
    return Wish(("review", *recent.command), recent.folder)


class _Options(Pane):
    def __init__(self, look: Look) -> None:
        super().__init__(look)
        self.items: list[Recent | str] = [*recents(), _PICK, _DEMO]
        self.missing = {item: item.missing for item in self.items if isinstance(item, Recent)}
        self.cursor = next(n for n, item in enumerate(self.items) if not self._is_gone(item))
        self._top = 0

    def _is_gone(self, item: Recent | str) -> bool:
        return isinstance(item, Recent) and bool(self.missing[item])

    def move(self, rows: int, columns: int = 0) -> None:
        self.cursor = max(0, min(self.cursor + rows, len(self.items) - 1))

    def content(self, width: int, height: int) -> Content:
        """The last two choices stay in sight, however many treebanks there are."""
        blocks = [self._block(number, width) for number in range(len(self.items))]
        above = wrap([Span("Find and judge annotation errors in treebanks.")], width)
        above += [[], [Span("Recent treebanks", Role.FAINT)]] if blocks[2:] else []
        below: list[Line] = [[], *blocks[-2], *blocks[-1]]
        recent = [line for block in blocks[:-2] for line in block]
        room = max(height - len(above) - len(below), 2)
        first = sum(map(len, blocks[: self.cursor]))
        if self.cursor < len(blocks) - 2:
            wanted = range(first, first + len(blocks[self.cursor]))
            self._top = scrolled(self._top, wanted, room, len(recent))
            row = len(above) + first - self._top
        else:
            row = len(above) + min(room, len(recent)) + 1 + first - len(recent)
        lines = [*above, *recent[self._top : self._top + room], *below]
        hidden = max(row + 2 - height, 0)  # In a very low window.
        return Content(
            [Span("treereview", Role.HEADING)],
            lines[hidden:],
            more_lines(self._top, room, len(recent)),
            range(row - hidden, row - hidden + 1),
        )

    def _block(self, number: int, width: int) -> list[Line]:
        item, ellipsis = self.items[number], self.look.glyphs.ellipsis
        cursor = Span(f"{self.look.glyphs.cursor if number == self.cursor else ' '} ")
        if isinstance(item, str):
            return [[cursor, Span(item, Role.HEADING)], [Span(f"    {_REMARKS[item]}")]]
        treebank = Path(item.treebank)
        name = safe(treebank.name)
        place = short_path(treebank.parent, width - len(name) - 7, ellipsis)
        if self.missing[item]:
            gone = short_path(Path(self.missing[item]), width - 15, ellipsis)
            detail = Span(f"    not found: {gone}", Role.ERROR)
        else:
            has_file = os.path.exists(item.annotations)  # noqa: PTH110 (Path's can raise)
            lead = "    verdicts in " if has_file else "    verdicts go to "
            options = safe("".join(f" {option}" for option in item.options))
            room = max(width - len(lead) - len(options), width // 2)
            detail = Span(lead + short_path(Path(item.annotations), room, ellipsis) + options)
        return [[cursor, Span(name, Role.HEADING), Span(f"  in {place}")], [detail]]


class StartScreen(Dialog):
    def __init__(
        self, look: Look, here: Path, grant: Callable[[Wish], None], complaint: str = ""
    ) -> None:
        self.options = _Options(look)
        super().__init__(self.options)
        self.look, self._here, self._grant, self._complaint = look, here, grant, complaint

    def compose(self) -> ComposeResult:
        yield self.pane
        yield Footer(self.look, self._footer_lines)

    async def press(self, key: str) -> None:
        options, action, self._complaint = self.options, self.look.keymap.action(key), ""
        item = options.items[options.cursor]
        if action in ("quit", "leave"):
            self.app.exit()
        elif action == "clear" and isinstance(item, Recent):
            forget(item)
            options.items.remove(item)
        elif action != "open":
            options.steer(action)
        elif item == _PICK:
            await self.pick(self._here)
        elif isinstance(item, str):
            self._grant(Wish(("demo",)))
        elif missing := item.missing:
            self._complaint = f"{missing} is gone. If it has moved, open it in its new place."
        else:
            self._grant(_resuming(item))

    async def pick(self, start: Path, complaint: str = "") -> None:
        def picked(path: Path) -> None:
            self._grant(Wish(("review", "--", str(path)), picked=path))

        await self.app.push_screen(Picker(self.look, start, picked, complaint))

    def _footer_lines(self, room: int) -> list[Line]:
        first = self.look.keymap.first
        pairs = [("Up Down", "move"), (first("open"), "open"), (first("quit"), "quit")]
        if isinstance(self.options.items[self.options.cursor], Recent):
            pairs.insert(2, (first("clear"), "take off this list"))
        complaint = [[Span(safe(self._complaint), Role.ERROR)]] if self._complaint else []
        return [*complaint, hints(pairs, room)]


class StartApp(ThemedApp):
    """`refused` is the last wish with why it failed, which is shown where it was made."""

    def __init__(self, look: Look, here: Path, refused: tuple[Wish, str] | None = None) -> None:
        super().__init__(look)
        self.wish: Wish | None = None
        self._picked, self._complaint = (refused[0].picked, refused[1]) if refused else (None, "")
        self.main = StartScreen(look, here, self._grant, "" if self._picked else self._complaint)
        for number, item in enumerate(self.main.options.items):
            if refused and isinstance(item, Recent) and _resuming(item) == refused[0]:
                self.main.options.cursor = number

    def get_default_screen(self) -> Screen[None]:
        return self.main

    async def on_mount(self) -> None:
        if self._picked:
            await self.main.pick(self._picked, self._complaint)

    async def take(self, event: events.Key | events.Paste) -> None:
        if self.return_code is None:
            await self.hand_to_screen(event)
            self.redraw_soon()

    def _grant(self, wish: Wish) -> None:
        self.wish = wish
        self.exit()


def ask_what_to_open(look: Look, here: Path, refused: tuple[Wish, str] | None) -> Wish | int:
    """An exit status, if nothing is chosen."""
    app = StartApp(look, here, refused)
    with ending_on_signals(app):
        app.run(mouse=False)
    return app.return_code or app.wish or 0
