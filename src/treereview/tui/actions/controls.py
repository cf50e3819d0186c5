"""What every action has to work with."""

from typing import TYPE_CHECKING

from textual.app import App

from treereview.grammar.table import RuleTable
from treereview.review.review import Review
from treereview.tui.screens.reviewer import ReviewScreen
from treereview.tui.terminal.look import Look
from treereview.tui.waiting import Waiter

if TYPE_CHECKING:
    from treereview.tui.screens.browser import Listing

ENTER_OR_ESCAPE = (("Enter", "saves"), ("Esc", "cancels"))


class Controls:
    app: App[None]
    review: Review
    look: Look
    screen: ReviewScreen
    waiter: Waiter

    def visit(self, table: RuleTable, node: int) -> None:
        rule = table.grammar.rule(int(table.node_rule[node]))
        self.review.follow(rule, node if table is self.review.table else None)
        self.screen.activate(self.screen.rules)
        self.screen.say(f"{self.look.keymap.first('back')} goes back")

    async def browse(self, listing: "Listing") -> None:
        from treereview.tui.screens.browser import Browser

        await self.app.push_screen(Browser(self.look, listing))

    def _say_all_done(self) -> None:
        self.screen.say(
            f"every rule in this list is judged; {self.look.keymap.first('quit')} quits"
        )
