"""From rule to rule, and from pane to pane."""

from functools import partial

from treereview.render.lines import Role, Span
from treereview.tui.actions.controls import Controls


class Moving(Controls):
    def next_unjudged(self) -> None:
        if not self.review.next_unjudged():
            self._say_all_done()

    def next_occurrence(self) -> None:
        self.review.step_occurrence(1)

    def previous_occurrence(self) -> None:
        self.review.step_occurrence(-1)

    def next_pane(self, step: int = 1) -> None:
        panes = self.screen.panes
        self.screen.activate(panes[(panes.index(self.screen.pane) + step) % len(panes)])

    def previous_pane(self) -> None:
        self.next_pane(-1)

    async def open(self) -> None:
        screen = self.screen
        if screen.pane is not screen.relatives:
            screen.activate(screen.relatives)
            screen.compare()
        elif not screen.relatives.unfold_selected() and (example := screen.relatives.example()):
            table, nodes, place = example
            row = screen.relatives.selected
            if row.is_rule:
                self.visit(table, int(nodes[place]))
            else:
                from treereview.tui.screens.hits import HitList

                title = [Span("Counter-examples ", Role.HEADING), *row.line[1:]]
                await self.browse(
                    HitList(self.look, title, table, nodes, partial(self.visit, table))
                )

    def back(self) -> None:
        if not self.review.come_back():
            self.screen.say("there is no rule to go back to")

    def leave(self) -> None:
        screen = self.screen
        if screen.pane is screen.rules and not screen.full_screen:
            self.review.set_filter("")
        screen.activate(screen.rules, full_screen=False)
