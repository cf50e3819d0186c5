"""Verdicts, notes and repairs."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from treereview.tui.actions.navigation import say_all_done
from treereview.tui.questions import ENTER_OR_ESCAPE, Question, hints

if TYPE_CHECKING:
    from treereview.annotations.model import Judgement, Verdict
    from treereview.review.background import Job
    from treereview.tui.controls import Controls


def judge(verdict: Verdict, controls: Controls) -> None:
    if not controls.review.judge_rule(verdict):
        say_all_done(controls)


def judge_here(verdict: Verdict, controls: Controls) -> None:
    if not controls.review.judge_occurrence(verdict):
        say_all_done(controls)


def record_edit(controls: Controls) -> None:
    review, first = controls.review, controls.look.keymap.first
    if not (error := review.record_edit()):
        controls.screen.say(f"no tree was just mended in the editor ({first('edit')})")
    elif any(doubt.error.key == error.key for doubt in review.recheck.doubts.values()):
        controls.screen.say("recorded; judge the phrase as it now is, to say whether it is fixed")
    else:
        controls.screen.say(f"recorded as a fixed error: {error.rule}; {first('undo')} undoes it")


def clear(controls: Controls) -> None:
    if not controls.review.clear():
        controls.screen.say("there is no verdict to clear")


def clear_here(controls: Controls) -> None:
    if not controls.review.clear(occurrence_only=True):
        controls.screen.say("this occurrence has no verdict of its own")


async def note(controls: Controls) -> None:
    await _note(controls, "Note on the rule:", None)


async def note_here(controls: Controls) -> None:
    await _note(controls, "Note on this occurrence:", controls.review.node)


async def _note(controls: Controls, label: str, node: int | None) -> None:
    judge, rule = controls.review.judge, controls.review.queue.current
    old = judge.judgement(rule, node)
    question = Question(
        label,
        old.note if old else "",
        lambda text: judge.note(text, rule, node),
        lambda room: [hints(ENTER_OR_ESCAPE, room)],
        precious=True,
    )
    await controls.screen.ask(question)


def undo(controls: Controls) -> None:
    _report(controls, "undone", controls.review.undo(), "there is nothing to undo")


def redo(controls: Controls) -> None:
    _report(controls, "redone", controls.review.redo(), "there is nothing to redo")


def _report(controls: Controls, done: str, changed: Judgement | None, nothing: str) -> None:
    if changed:
        part = "an occurrence of " if changed.place else ""
        controls.screen.say(f"{done}: the change to {part}{changed.rule}")
    else:
        controls.screen.say(nothing)


def repairs(controls: Controls) -> None:
    from treereview.tui.screens.browser import Browser
    from treereview.tui.screens.repairs import Repairs

    _with_repairs(
        controls,
        lambda: controls.app.push_screen(
            Browser(controls.look, Repairs(controls.look, controls.review))
        ),
    )


def accept(controls: Controls) -> None:
    def accept_first() -> None:
        if not controls.review.accept(controls.review.repairs[0]):
            say_all_done(controls)

    _with_repairs(controls, accept_first)


def _with_repairs(controls: Controls, then: Callable[[], object]) -> None:
    nothing = "no repair to suggest: no single change gives a clearly commoner rule"
    _when_advised(
        controls, lambda: then() if controls.review.repairs else controls.screen.say(nothing)
    )


def _when_advised(controls: Controls, then: Callable[[], object]) -> None:
    def watch(job: Job) -> None:
        while controls.review.advice is None:
            job.checkpoint()
            time.sleep(0.02)

    controls.waiter.wait("Gathering the evidence", watch, lambda _: then())
