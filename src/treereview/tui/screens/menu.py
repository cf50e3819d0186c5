"""A list to choose from, which typing narrows down: the scores, and the command palette."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.tui.screens.dialog import Dialog
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.pane import Content, Pane, scrolled


@dataclass(frozen=True)
class Choice:
    value: str
    name: str
    remark: str = ""


class _Choices(Pane):
    def __init__(self, look: Look, title: str, choices: list[Choice], current: str) -> None:
        super().__init__(look)
        self.title, self.all, self.shown, self.typed = title, choices, choices, ""
        self.cursor = next((n for n, choice in enumerate(choices) if choice.value == current), 0)
        self._top = 0

    def narrow(self, typed: str) -> None:
        from rapidfuzz import fuzz

        def likeness(choice: Choice) -> tuple[float, bool]:
            wanted, name = typed.lower(), choice.name.lower()
            return fuzz.partial_ratio(wanted, name) if typed else 100, name.startswith(wanted)

        ranked = sorted(self.all, key=likeness, reverse=True)
        self.shown = [choice for choice in ranked if likeness(choice)[0] >= 75]
        self.typed, self.cursor = typed, 0

    def move(self, rows: int, columns: int = 0) -> None:
        self.cursor = max(0, min(self.cursor + rows, len(self.shown) - 1))

    def content(self, width: int, height: int) -> Content:
        column = min(max(len(choice.name) for choice in self.all) + 2, width * 3 // 4)
        lines: list[Line] = []
        selected = range(1)
        for number, choice in enumerate(self.shown):
            cursor = self.look.glyphs.cursor if number == self.cursor else " "
            name = Span(f"{cursor} {safe(choice.name):<{max(column - 2, 0)}}  ", Role.HEADING)
            wrapped = wrap([name, Span(safe(choice.remark))], width, column + 2)
            if number == self.cursor:
                selected = range(len(lines), len(lines) + len(wrapped))
            lines += wrapped
        top = self._top = scrolled(self._top, selected, height - 2, len(lines))
        typed = Span(f"{safe(self.typed)}_" if self.typed else "Type to search", Role.FAINT)
        return Content(
            [Span(self.title, Role.HEADING)],
            [[Span("> "), typed], [], *(lines[top:] or [[Span("Nothing matches.")]])],
            [Span("Up and Down move, Enter chooses, Esc closes")],
            range(selected.start - top + 2, selected.stop - top + 2),
        )


class Menu(Dialog):
    def __init__(
        self,
        look: Look,
        title: str,
        choices: list[Choice],
        chosen: Callable[[str], Awaitable[None]],
        current: str = "",
    ) -> None:
        self.choices = _Choices(look, title, choices, current)
        super().__init__(self.choices)
        self._chosen = chosen

    def paste(self, text: str) -> None:
        self.choices.narrow(self.choices.typed + text)

    async def press(self, key: str) -> None:
        choices = self.choices
        action = choices.look.keymap.action(key)
        if key == "enter" and choices.shown:
            await self.app.pop_screen()
            await self._chosen(choices.shown[choices.cursor].value)
        elif key in ("escape", "ctrl+c"):
            await self.app.pop_screen()
        elif key == "backspace":
            choices.narrow(choices.typed[:-1])
        elif len(key) == 1 and (choices.typed or action not in ("down", "up")):
            choices.narrow(choices.typed + key)
        else:
            choices.steer(action)
