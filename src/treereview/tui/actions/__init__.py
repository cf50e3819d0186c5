"""What each action of the key table does. A method is named after its action."""

from textual.app import App

from treereview.annotations.model import Verdict
from treereview.review.review import Review
from treereview.tui.actions.files import Files
from treereview.tui.actions.judging import Judging
from treereview.tui.actions.looking import Looking
from treereview.tui.actions.moving import Moving
from treereview.tui.keys import ACTIONS
from treereview.tui.screens.menu import Choice, Menu
from treereview.tui.screens.reviewer import ReviewScreen
from treereview.tui.terminal.look import Look
from treereview.tui.waiting import Waiter


class Actions(Judging, Moving, Looking, Files):
    def __init__(self, app: App[None], review: Review, look: Look) -> None:
        self.app, self.review, self.look = app, review, look
        self.screen = ReviewScreen(review, look, self.perform)
        self.waiter = Waiter(review.background, self.screen)

    async def perform(self, action: str) -> None:
        verdict = action.removesuffix("_here")
        if verdict in list(Verdict):
            self._judge(Verdict(verdict), occurrence_only=verdict != action)
        elif not self.screen.steer(action) and (waiting := getattr(self, action)()):
            await waiting

    async def palette(self) -> None:
        keymap = self.look.keymap
        actions = [action for action in ACTIONS.values() if action.name != "palette"]
        choices = [Choice(a.name, a.description, keymap.all(a.name)) for a in actions]
        await self.app.push_screen(Menu(self.look, "Commands", choices, self.perform))
