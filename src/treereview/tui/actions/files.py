"""The treebank's files and the annotation file."""

import shlex
from collections import Counter
from pathlib import Path

from treereview.errors import SaveError
from treereview.ranking.ranker import Ranker
from treereview.render.lines import Role, Span
from treereview.tui.actions.controls import ENTER_OR_ESCAPE, Controls
from treereview.tui.screens.menu import Choice, Menu
from treereview.tui.widgets.bars import hints
from treereview.wording import counted, listed


class Files(Controls):
    def edit(self) -> None:
        treebank = self.review.table.treebank
        tree = treebank.tree_of(self.review.node)
        self._edit(int(treebank.tree_file[tree]), int(treebank.columns.line[tree]))

    def _edit(self, file: int, line: int) -> None:
        from treereview.tui.terminal.editor import edit

        treebank = self.review.table.treebank
        edit(self.app, treebank.editable_path(file), line)
        if treebank.inputs.touched(seconds=5):
            self.reload()

    async def sample(self) -> None:
        from treereview.tui.sampling import ask_for_sample

        await ask_for_sample(self)

    async def skipped(self) -> None:
        from treereview.tui.screens.skipped import Skipped

        skipped = Skipped(self.review, self._edit)
        if len(skipped):
            await self.browse(skipped)
        else:
            self.screen.say(skipped.nothing)

    def reload(self) -> None:
        self.waiter.wait(
            "Reading the treebank",
            lambda job: self.review.read_again(job.checkpoint),
            self._reloaded,
        )

    def _reloaded(self, ranker: Ranker) -> None:
        known = Counter((p.file, p.message) for p in self.review.table.treebank.problems)
        fixed = len(self.review.fixed)
        changed = self.review.reload(ranker)
        self.review.seek_advice()
        self.screen.standing_notice = ""
        problems = self.review.table.treebank.problems
        # An edit moves the lines of older problems, so they are told apart without them.
        fresh = Counter((p.file, p.message) for p in problems) - known
        if new := [str(p) for p in problems if (p.file, p.message) in fresh]:
            self.screen.say(f"read again, but skipped {listed(new, 2)}", Role.ERROR)
        elif (fixed := len(self.review.fixed) - fixed) > 0:
            key = self.look.keymap.first("summary")
            self.screen.say(f"the treebank was read again: {counted(fixed, 'error')} fixed ({key})")
        else:
            self.screen.say(f"the treebank {'was read again' if changed else 'has not changed'}")

    async def save_as(self) -> None:
        from treereview.tui.widgets.prompt import Question

        def accept(text: str) -> None:
            if not text:
                raise SaveError("type the path of a file")
            judge = self.review.judge
            try:
                path = Path(text).expanduser()
                path = path / judge.store.path.name if path.is_dir() else path
            except (OSError, RuntimeError):  # The second is for ~ before an unknown user.
                raise SaveError(f"cannot save to {text}: no such path can be used") from None
            judge.save_as(path)
            self.screen.say(f"saved; next time, open it with -a {shlex.quote(str(path))}")

        advice = [Span("Type a file or a folder. "), *hints(ENTER_OR_ESCAPE, 80)]
        await self.screen.ask(Question("Save to:", "", accept, lambda room: [advice]))

    async def quit(self) -> None:
        async def chosen(choice: str) -> None:
            if choice == "quit":
                self.app.exit()
            elif choice == "elsewhere":
                await self.save_as()

        self.review.judge.save()
        if not self.review.judge.failure:
            self.app.exit()
            return
        choices = [
            Choice("elsewhere", "Save to another path"),
            Choice("stay", "Keep judging", "saving is tried again every few seconds"),
            Choice("quit", "Quit anyway", "a rescue copy is written wherever there is room"),
        ]
        await self.app.push_screen(Menu(self.look, "Some verdicts are NOT SAVED", choices, chosen))
