"""Choose a folder or a file with the keyboard. Typing narrows the list, or spells a path."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from textual.app import ComposeResult

from treereview.render.cells import cell_len
from treereview.render.lines import Line, Role, Span, head, safe
from treereview.tui.questions import hints
from treereview.tui.screens.dialog import Dialog
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.bars import Footer
from treereview.tui.widgets.list_pane import ListPane
from treereview.tui.widgets.pane import Content
from treereview.wording import counted


class _Entry(NamedTuple):
    name: str
    is_folder: bool


_THIS, _UP = _Entry(".", True), _Entry("..", True)


def short_path(path: Path, cells: int, ellipsis: str) -> str:
    """A path that is too long loses its start, which says least.

    >>> short_path(Path("/corpora/ptb/wsj"), 11, "...")
    '.../ptb/wsj'
    """
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path's can raise)
    text = safe(str("~" / path.relative_to(home) if path.is_relative_to(home) else path))
    if cell_len(text) <= cells:
        return text
    return ellipsis + head(text[::-1], cells - cell_len(ellipsis))[::-1]


def _entries(folder: Path) -> list[_Entry]:
    """Folders first. Only links are looked at one by one, so a huge folder is quick."""
    with os.scandir(folder) as found:
        entries = [
            _Entry(e.name, os.path.isdir(e) if e.is_symlink() else e.is_dir())  # noqa: PTH112
            for e in found
        ]
    return sorted(entries, key=lambda entry: (not entry.is_folder, entry.name.casefold()))


class _Folder(ListPane):
    def __init__(self, look: Look, path: Path) -> None:
        super().__init__(look)
        self.path = path
        self._entries: list[_Entry] = []
        self.narrow("")

    def enter(self, path: Path, select: str = "") -> None:
        """Raises OSError, and then stays where it was."""
        self._entries, self.path = _entries(path), path
        self.narrow("")
        self.cursor = next((n for n, entry in enumerate(self.shown) if entry.name == select), 0)

    def narrow(self, typed: str) -> None:
        """Hidden files are shown once a dot is typed. Names that start as typed come first."""
        wanted, hidden = typed.casefold(), typed.startswith(".")
        found = [e for e in self._entries if hidden or not e.name.startswith(".")]
        if typed:
            found = [entry for entry in found if wanted in entry.name.casefold()]
            found.sort(key=lambda e: (e.name != typed, not e.name.casefold().startswith(wanted)))
        self.shown = [_UP] if typed == _UP.name else found if typed else [_THIS, _UP, *found]
        self.typed, self.cursor = typed, 0

    @property
    def selected(self) -> _Entry | None:
        return self.shown[self.cursor] if self.shown else None

    def count(self) -> int:
        return len(self.shown)

    def content(self, width: int, height: int) -> Content:
        typed = Span(f"{safe(self.typed)}_") if self.typed else None
        invitation = Span("Type part of a name, or a path", Role.FAINT)
        total = len(self.shown) - (0 if self.typed else 2)
        return self.listed(
            [Span(short_path(self.path, width - 2, self.look.glyphs.ellipsis), Role.HEADING)],
            lambda row: [[Span(f"{self.mark(row)} "), *self._line(self.shown[row])]],
            height,
            above=[[Span("> "), typed or invitation], []],
            nothing=[[Span("Nothing matches.")]],
            status=[Span(counted(total, "name"))],
        )

    def _line(self, entry: _Entry) -> Line:
        if entry == _THIS:
            return [Span("Review this whole folder", Role.KEY)]
        if entry == _UP:
            return [Span("../", Role.HEADING), Span("  the folder above", Role.FAINT)]
        name = safe(entry.name)
        return [Span(f"{name}/", Role.HEADING) if entry.is_folder else Span(name)]


class Picker(Dialog):
    """It starts in a folder, or at a file in its folder."""

    def __init__(
        self, look: Look, start: Path, picked: Callable[[Path], None], complaint: str = ""
    ) -> None:
        self.folder = _Folder(look, start.parent)
        super().__init__(self.folder)
        self._picked = picked
        self._complaint = ""
        self._show(start)
        self._complaint = complaint or self._complaint

    def compose(self) -> ComposeResult:
        yield self.pane
        yield Footer(self.look, self._footer_lines)

    def paste(self, text: str) -> None:
        """A file that is dropped on a terminal comes as its path, often in quotes."""
        text, self._complaint = text.strip(), ""
        for spelling in (text, text.strip("'\""), text.replace("\\", "")):
            if spelling and os.path.exists(path := self._resolved(spelling)):  # noqa: PTH110
                self._show(path)
                return
        self._complaint = f"{text}: there is no such file or folder"

    async def press(self, key: str) -> None:
        folder, entry, self._complaint = self.folder, self.folder.selected, ""
        if key in ("escape", "ctrl+c"):
            await self.app.pop_screen()
        elif key == "backspace" and folder.typed:
            folder.narrow(folder.typed[:-1])
        elif key in ("backspace", "left"):
            self._enter(folder.path.parent, folder.path.name)
        elif key in ("/", os.sep):
            self._enter(self._resolved(folder.typed or os.sep))
        elif len(key) == 1:
            folder.narrow(folder.typed + key)
        elif key not in ("enter", "right", "tab"):
            folder.steer(self.look.keymap.move(key))
        elif entry == _UP:
            self._enter(folder.path.parent, folder.path.name)
        elif entry and entry.is_folder and entry != _THIS:
            self._enter(folder.path / entry.name)
        elif entry and key == "enter":
            self._picked(folder.path / entry.name)

    def _resolved(self, typed: str) -> Path:
        path = self.folder.path / os.path.expanduser(typed)  # noqa: PTH111 (Path's can raise)
        return Path(os.path.normpath(path))

    def _show(self, path: Path) -> None:
        if os.path.isdir(path):  # noqa: PTH112 (likewise)
            self._enter(path)
            return
        self._enter(path.parent, path.name)
        if path.name.startswith("."):
            self.folder.narrow(path.name)

    def _enter(self, path: Path, select: str = "") -> None:
        try:
            self.folder.enter(path, select)
        except OSError as error:
            self._complaint = f"{path}: {error.strerror}"

    def _footer_lines(self, room: int) -> list[Line]:
        entry = self.folder.selected
        effect = "go there" if entry and entry.is_folder and entry != _THIS else "review it"
        pairs = [("Up Down", "move"), ("Left", "folder above"), ("Enter", effect), ("Esc", "back")]
        complaint = [[Span(safe(self._complaint), Role.ERROR)]] if self._complaint else []
        return [*complaint, hints(pairs, room)]
