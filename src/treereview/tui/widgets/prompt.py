"""A line of text being typed: a note, a filter or a path."""

from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Input, Label

from treereview.render.lines import safe
from treereview.tui.questions import TypedQuestion


class Prompt(Horizontal):
    """Keys reach the input through `type`, not as messages, so none overtakes another."""

    def __init__(self, question: TypedQuestion) -> None:
        self.question = question
        self.input = Input(safe(question.text), select_on_focus=False, compact=True)
        self.input.cursor_blink = False
        super().__init__(Label(f" {question.label} ", markup=False), self.input)

    @property
    def text(self) -> str:
        typed = self.input.value
        return self.question.text if typed == safe(self.question.text) else typed.strip()

    def insert(self, text: str) -> None:
        self.input.replace(safe(text), *self.input.selection)

    async def type(self, key: str) -> None:
        if len(key) == 1:
            self.insert(key)
        for binding in Binding.make_bindings(Input.BINDINGS):
            if binding.key == key:
                await self.input.run_action(binding.action)
