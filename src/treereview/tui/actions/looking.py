"""What is shown, and in which order."""

from functools import cache, partial
from itertools import chain

from treereview.ranking.scores import DEFAULT_SCORE, SCORES
from treereview.render.lines import Line, fitted, wrap
from treereview.review.filters import EXAMPLES, evidence_asked
from treereview.review.summary import summary_lines
from treereview.tui.actions.controls import Controls
from treereview.tui.screens.dialog import Dialog, Page
from treereview.tui.screens.help import help_lines
from treereview.tui.screens.menu import Choice, Menu
from treereview.tui.widgets.bars import hints

_CELL = 39
"""The columns for one example of a filter."""


class Looking(Controls):
    def unfold(self) -> None:
        if not self.screen.trees.zoom(1):
            self.screen.say("this is the whole tree")

    def fold(self) -> None:
        self.screen.trees.zoom(-1)

    def view(self) -> None:
        self.screen.trees.next_view()

    def full_screen(self) -> None:
        self.screen.activate(self.screen.pane, not self.screen.full_screen)

    async def filter(self) -> None:
        from treereview.tui.widgets.prompt import Question

        def advice(room: int) -> list[Line]:
            cells = [
                fitted(hints([(f"{term:<14}", text)], room), _CELL, "") for term, text in EXAMPLES
            ]
            cells.append(hints([("Enter", "filters"), ("Esc", "cancels")], room))
            across = max(room // _CELL, 1)
            return [list(chain(*cells[n : n + across])) for n in range(0, len(cells), across)]

        def accept(text: str) -> None:
            if evidence_asked(text):
                self.review.refuse_if_blind()
                self.waiter.wait(
                    "Gathering the evidence",
                    lambda job: self.review.matching(text),
                    lambda shown: self.review.set_filter(text, shown),
                )
            else:
                self.review.set_filter(text)

        await self.screen.ask(Question("Filter:", "", accept, advice))

    async def search(self) -> None:
        from treereview.tui.screens.search import open_search

        self.review.refuse_if_blind()
        await open_search(self)

    async def sort(self) -> None:
        async def chosen(score: str) -> None:
            self._sort(score)

        self.review.refuse_if_blind()
        choices = [Choice(name, name, score.meaning) for name, score in SCORES.items()]
        await self.app.push_screen(
            Menu(self.look, "Sort by", choices, chosen, self.review.ranking.name)
        )

    def suspicion(self) -> None:
        self._sort(DEFAULT_SCORE if self.review.ranking.name == "suspicion" else "suspicion")

    def _sort(self, score: str) -> None:
        rank = self.review.ranking_by(score)
        self.waiter.wait(f"Sorting by {score}", lambda job: rank(), self.review.adopt)

    async def summary(self) -> None:
        def lines(width: int) -> list[Line]:
            return [
                part
                for line in summary_lines(self.review, self.look.glyphs)
                for part in wrap(line, width, 4)
            ]

        await self.app.push_screen(Dialog(Page(self.look, "Summary", cache(lines))))

    async def help(self) -> None:
        page = Page(self.look, "Help", cache(partial(help_lines, self.look, self.review.is_blind)))
        await self.app.push_screen(Dialog(page))
