"""The treebank's files and the annotation file."""

from __future__ import annotations

import shlex
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from treereview.errors import SaveError
from treereview.render.lines import Role, Span
from treereview.tui.actions.views import show_suspects
from treereview.tui.questions import ENTER_OR_ESCAPE, Choice, Question, hints
from treereview.wording import counted, listed

if TYPE_CHECKING:
    from treereview.ranking.ranker import Ranker
    from treereview.tui.controls import Controls


def edit(controls: Controls) -> None:
    from treereview.review.outside_edits import line_of_rule

    treebank, node = controls.review.table.treebank, controls.review.node
    controls.review.edits.opening(node)
    locus = controls.review.shown.locus
    line = line_of_rule(treebank, locus.node if locus else node)
    _edit(controls, int(treebank.tree_file[treebank.tree_of(node)]), line)


def _edit(controls: Controls, file: int, line: int) -> None:
    from treereview.tui.terminal.editor import edit

    treebank = controls.review.table.treebank
    controls.review.judge.save(wait=True)  # Nothing is saved while the editor runs.
    edit(controls.app, treebank.editable_path(file), line)
    if treebank.inputs.touched(seconds=5):
        reload(controls)


async def skipped(controls: Controls) -> None:
    from treereview.tui.screens.skipped import Skipped

    skipped = Skipped(controls.review, partial(_edit, controls))
    if len(skipped):
        await controls.browse(skipped)
    else:
        controls.screen.say(skipped.nothing)


def reload(controls: Controls) -> None:
    controls.waiter.wait(
        "Reading the treebank",
        lambda job: controls.review.read_again(job.checkpoint),
        partial(_reloaded, controls),
    )


def _reloaded(controls: Controls, ranker: Ranker) -> None:
    known = Counter((p.file, p.message) for p in controls.review.table.treebank.problems)
    fixed = len(controls.review.fixed)
    was_on_suspects = controls.review.shown is controls.review.suspects
    changed = controls.review.reload(ranker)
    controls.waiter.forget(controls.look.keymap.keys["record_edit"])  # The offer was not yet seen.
    controls.review.seek_advice()
    controls.screen.standing_notice = ""
    problems = controls.review.table.treebank.problems
    # An edit moves the lines of older problems, so they are told apart without them.
    fresh = Counter((p.file, p.message) for p in problems) - known
    if new := [str(p) for p in problems if (p.file, p.message) in fresh]:
        controls.screen.say(f"read again, but skipped {listed(new, 2)}", Role.ERROR)
    elif (fixed := len(controls.review.fixed) - fixed) > 0:
        key = controls.look.keymap.first("summary")
        controls.screen.say(f"the treebank was read again: {counted(fixed, 'error')} fixed ({key})")
    else:
        controls.screen.say(f"the treebank {'was read again' if changed else 'has not changed'}")
    if was_on_suspects:
        show_suspects(controls)


async def save_as(controls: Controls) -> None:
    def accept(text: str) -> None:
        if not text:
            raise SaveError("type the path of a file")
        judge = controls.review.judge
        try:
            path = Path(text).expanduser()
            path = path / judge.store.path.name if path.is_dir() else path
        except (OSError, RuntimeError):  # The second is for ~ before an unknown user.
            raise SaveError(f"cannot save to {text}: no such path can be used") from None
        judge.save_as(path)
        controls.screen.say(f"saved; next time, open it with -a {shlex.quote(str(path))}")

    advice = [Span("Type a file or a folder. "), *hints(ENTER_OR_ESCAPE, 80)]
    await controls.screen.ask(Question("Save to:", "", accept, lambda room: [advice]))


async def quit_review(controls: Controls) -> None:
    controls.review.judge.save(wait=True)
    if not controls.review.judge.failure:
        controls.app.exit()
        return
    choices = [
        Choice("Save to another path", partial(save_as, controls)),
        Choice("Keep judging", lambda: None, "saving is tried again every few seconds"),
        Choice("Quit anyway", controls.app.exit, "a rescue copy is written wherever there is room"),
    ]
    await controls.choose("Some verdicts are NOT SAVED", choices)


def write_patch(controls: Controls) -> None:
    controls.screen.say("this is not built yet")


def export(controls: Controls) -> None:
    controls.screen.say("this is not built yet")


def report(controls: Controls) -> None:
    controls.screen.say("this is not built yet")
