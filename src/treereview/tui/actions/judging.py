"""Verdicts, notes and repairs."""

import time
from collections.abc import Callable

from treereview.annotations.model import Judgement, Verdict
from treereview.review.background import Job
from treereview.tui.actions.controls import ENTER_OR_ESCAPE, Controls
from treereview.tui.widgets.bars import hints


class Judging(Controls):
    def _judge(self, verdict: Verdict, occurrence_only: bool) -> None:
        if not occurrence_only:
            if not self.review.judge_rule(verdict):
                self._say_all_done()
        elif not self.review.judge_occurrence(verdict):
            key = self.look.keymap.first("next_unjudged")
            self.screen.say(f"every occurrence is judged; {key} goes to the next unjudged rule")

    def clear(self) -> None:
        if not self.review.clear():
            self.screen.say("there is no verdict to clear")

    def clear_here(self) -> None:
        if not self.review.clear(occurrence_only=True):
            self.screen.say("this occurrence has no verdict of its own")

    async def note(self) -> None:
        await self._note("Note on the rule:", None)

    async def note_here(self) -> None:
        await self._note("Note on this occurrence:", self.review.node)

    async def _note(self, label: str, node: int | None) -> None:
        from treereview.tui.widgets.prompt import Question

        judge, rule = self.review.judge, self.review.queue.current
        old = judge.judgement(rule, node)
        question = Question(
            label,
            old.note if old else "",
            lambda text: judge.note(text, rule, node),
            lambda room: [hints(ENTER_OR_ESCAPE, room)],
            precious=True,
        )
        await self.screen.ask(question)

    def undo(self) -> None:
        self._report("undone", self.review.undo(), "there is nothing to undo")

    def redo(self) -> None:
        self._report("redone", self.review.redo(), "there is nothing to redo")

    def _report(self, done: str, changed: Judgement | None, nothing: str) -> None:
        if changed:
            part = "an occurrence of " if changed.place else ""
            self.screen.say(f"{done}: the change to {part}{changed.rule}")
        else:
            self.screen.say(nothing)

    def repairs(self) -> None:
        from treereview.tui.screens.browser import Browser
        from treereview.tui.screens.repairs import Repairs

        self._with_repairs(
            lambda: self.app.push_screen(Browser(self.look, Repairs(self.look, self.review)))
        )

    def accept(self) -> None:
        self._with_repairs(lambda: self.review.accept(self.review.repairs[0]))

    def _with_repairs(self, then: Callable[[], object]) -> None:
        nothing = "no repair to suggest: no single change gives a clearly commoner rule"
        self._when_advised(lambda: then() if self.review.repairs else self.screen.say(nothing))

    def _when_advised(self, then: Callable[[], object]) -> None:
        self.review.refuse_if_blind()

        def watch(job: Job) -> None:
            while self.review.advice is None:
                job.checkpoint()
                time.sleep(0.02)

        self.waiter.wait("Gathering the evidence", watch, lambda _: then())
