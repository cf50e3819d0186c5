"""The start screen: recent treebanks, the way to the file picker, and the demo."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.review.recent import Recent, forget, recents
from treereview.tui.questions import hints
from treereview.tui.screens.dialog import Dialog
from treereview.tui.screens.keyed import KeyedApp, Shortcut
from treereview.tui.screens.picker import Picker, short_path
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.bars import Footer
from treereview.tui.widgets.list_pane import ListPane
from treereview.tui.widgets.pane import Content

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


class _Options(ListPane):
    has_tall_rows = True

    def __init__(self, look: Look) -> None:
        super().__init__(look)
        self.items: list[Recent | str] = [*recents(), _PICK, _DEMO]
        self.missing = {item: item.missing for item in self.items if isinstance(item, Recent)}
        self.cursor = next(n for n, item in enumerate(self.items) if not self._is_gone(item))

    def _is_gone(self, item: Recent | str) -> bool:
        return isinstance(item, Recent) and bool(self.missing[item])

    def count(self) -> int:
        return len(self.items)

    def content(self, width: int, height: int) -> Content:
        """The last two choices stay in sight, however many treebanks there are."""
        draw, pick = partial(self._block, width=width), self.count() - 2
        above = wrap([Span("Find and judge annotation errors in treebanks.")], width)
        above += [[], [Span("Recent treebanks", Role.FAINT)]] if pick else []
        below: list[Line] = [[], *draw(pick), *draw(pick + 1)]
        room = max(height - len(below), len(above) + 2)
        recent = self.listed([Span("treereview", Role.HEADING)], draw, room, above=above, pinned=2)
        lines = [*recent.lines, *below]
        # Each choice has two lines.
        row = (
            recent.selected.start
            if recent.selected
            else len(lines) - 2 * (self.count() - self.cursor)
        )
        hidden = max(row + 2 - height, 0)  # In a very low window.
        return replace(recent, lines=lines[hidden:], selected=range(row - hidden, row - hidden + 1))

    def _block(self, number: int, width: int) -> list[Line]:
        item, ellipsis = self.items[number], self.look.glyphs.ellipsis
        cursor = Span(f"{self.mark(number)} ")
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
        self._here, self._grant, self._complaint = here, grant, complaint

    def compose(self) -> ComposeResult:
        yield self.pane
        yield Footer(self.look, self._footer_lines)

    def shortcuts(self) -> list[Shortcut]:
        item = self.options.items[self.options.cursor]
        shortcuts = [Shortcut(self.keys_of("open"), partial(self._open, item), "open")]
        if isinstance(item, Recent):
            take_off = partial(self._forget, item)
            shortcuts.append(Shortcut(self.keys_of("clear"), take_off, "take off this list"))
        return [*shortcuts, Shortcut(self.keys_of("quit", "leave"), self.app.exit, "quit")]

    async def press(self, key: str) -> None:
        self._complaint = ""
        await super().press(key)

    def _forget(self, item: Recent) -> None:
        forget(item)
        self.options.items.remove(item)

    async def _open(self, item: Recent | str) -> None:
        if item == _PICK:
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
        pairs = [("Up Down", "move"), *self.shortcut_hints()]
        complaint = [[Span(safe(self._complaint), Role.ERROR)]] if self._complaint else []
        return [*complaint, hints(pairs, room)]


class StartApp(KeyedApp):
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
    app.run_to_end()
    return app.return_code or app.wish or 0
