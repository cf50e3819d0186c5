"""What each action of the key table does. A method is named after its action."""

import shlex
import time
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from textual.app import App

from treereview.errors import SaveError
from treereview.grammar.table import RuleTable
from treereview.ranking.names import DEFAULT_SCORE, SCORE_MEANINGS
from treereview.ranking.ranker import Ranker
from treereview.render.lines import Line, Role, Span, wrap
from treereview.review.background import Job
from treereview.review.filters import EXAMPLES
from treereview.review.review import Review
from treereview.review.summary import summary_lines
from treereview.review.verdicts import Judgement, Verdict
from treereview.tui.bars import hints
from treereview.tui.dialog import Dialog, Page
from treereview.tui.help import help_lines
from treereview.tui.keys import ACTIONS
from treereview.tui.look import Look
from treereview.tui.menu import Choice, Menu
from treereview.tui.screen import ReviewScreen
from treereview.tui.waiting import Waiter
from treereview.wording import counted, listed

if TYPE_CHECKING:
    from treereview.tui.browser import Listing

_ENTER_OR_ESCAPE = (("Enter", "saves"), ("Esc", "cancels"))


class Actions:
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

    # Judging

    def _judge(self, verdict: Verdict, occurrence_only: bool) -> None:
        if not occurrence_only:
            if not self.review.judge_rule(verdict):
                self._say_all_done()
        elif not self.review.judge_occurrence(verdict):
            key = self.look.keymap.first("next_unjudged")
            self.screen.say(f"every occurrence is judged; {key} goes to the next unjudged rule")

    def _say_all_done(self) -> None:
        self.screen.say(
            f"every rule in this list is judged; {self.look.keymap.first('quit')} quits"
        )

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
        from treereview.tui.prompt import Question

        judge, rule = self.review.judge, self.review.queue.current
        old = judge.judgement(rule, node)
        question = Question(
            label,
            old.note if old else "",
            lambda text: judge.note(text, rule, node),
            lambda room: [hints(_ENTER_OR_ESCAPE, room)],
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

    # Moving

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
                from treereview.tui.hits import Hits

                title = [Span("Counter-examples ", Role.HEADING), *row.line[1:]]
                await self.browse(Hits(self.look, title, table, nodes, partial(self.visit, table)))

    def visit(self, table: RuleTable, node: int) -> None:
        rule = table.grammar.rule(int(table.node_rule[node]))
        self.review.follow(rule, node if table is self.review.table else None)
        self.screen.activate(self.screen.rules)
        self.screen.say(f"{self.look.keymap.first('back')} goes back")

    async def browse(self, listing: "Listing") -> None:
        from treereview.tui.browser import Browser

        await self.app.push_screen(Browser(self.look, listing))

    def back(self) -> None:
        if not self.review.come_back():
            self.screen.say("there is no rule to go back to")

    def leave(self) -> None:
        screen = self.screen
        if screen.pane is screen.rules and not screen.full_screen:
            self.review.set_filter("")
        screen.activate(screen.rules, full_screen=False)

    # Looking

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
        from treereview.tui.prompt import Question

        def advice(room: int) -> list[Line]:
            cells = [hints([(f"{term:<14}", f"{text:<24}")], room) for term, text in EXAMPLES]
            across = max(room // 39, 1)
            rows = [list(chain(*cells[n : n + across])) for n in range(0, len(cells), across)]
            return [wrap(row, room)[0] for row in rows]

        def accept(text: str) -> None:
            if "why:" in text.lower() and not self.review.advice:
                self._when_advised(lambda: self.review.set_filter(text))
            else:
                self.review.set_filter(text)

        await self.screen.ask(Question("Filter:", "", accept, advice))

    async def search(self) -> None:
        from treereview.tui.search import open_search

        self.review.refuse_if_blind()
        await open_search(self)

    async def sort(self) -> None:
        async def chosen(score: str) -> None:
            self._sort(score)

        self.review.refuse_if_blind()
        choices = [Choice(name, name, meaning) for name, meaning in SCORE_MEANINGS.items()]
        await self.app.push_screen(
            Menu(self.look, "Sort by", choices, chosen, self.review.ranking.name)
        )

    def suspicion(self) -> None:
        self._sort(DEFAULT_SCORE if self.review.ranking.name == "suspicion" else "suspicion")

    def _sort(self, score: str) -> None:
        rank = self.review.ranking_by(score)
        self.waiter.wait(f"Sorting by {score}", lambda job: rank(), self.review.adopt)

    def repairs(self) -> None:
        from treereview.tui.browser import Browser
        from treereview.tui.repairs import Repairs

        self._with_repairs(
            lambda: self.app.push_screen(Browser(self.look, Repairs(self.look, self.review)))
        )

    def accept(self) -> None:
        self._with_repairs(lambda: self.review.accept(self.review.repairs[0]))

    def _with_repairs(self, then: Callable[[], object]) -> None:
        nothing = "no single change here leads to a clearly better attested rule"
        self._when_advised(lambda: then() if self.review.repairs else self.screen.say(nothing))

    def _when_advised(self, then: Callable[[], object]) -> None:
        self.review.refuse_if_blind()

        def watch(job: Job) -> None:
            while self.review.advice is None:
                job.checkpoint()
                time.sleep(0.02)

        self.waiter.wait("Gathering the evidence", watch, lambda _: then())

    # Files

    def edit(self) -> None:
        treebank = self.review.table.treebank
        tree = treebank.tree_of(self.review.node)
        self._edit(int(treebank.tree_file[tree]), int(treebank.columns.line[tree]))

    def _edit(self, file: int, line: int) -> None:
        from treereview.tui.editor import edit

        treebank = self.review.table.treebank
        edit(self.app, treebank.editable_path(file), line)
        if treebank.inputs.touched(seconds=5):
            self.reload()

    async def summary(self) -> None:
        def lines(width: int) -> list[Line]:
            return [
                part
                for line in summary_lines(self.review, self.look.glyphs)
                for part in wrap(line, width, 4)
            ]

        await self.app.push_screen(Dialog(Page(self.look, "Summary", cache(lines))))

    async def sample(self) -> None:
        from treereview.tui.sampling import ask_for_sample

        await ask_for_sample(self)

    async def skipped(self) -> None:
        from treereview.tui.skipped import Skipped

        await self.browse(Skipped(self.review, self._edit))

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
        from treereview.tui.prompt import Question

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

        advice = [Span("Type a file or a folder. "), *hints(_ENTER_OR_ESCAPE, 80)]
        await self.screen.ask(Question("Save to:", "", accept, lambda room: [advice]))

    async def help(self) -> None:
        page = Page(self.look, "Help", cache(partial(help_lines, self.look)))
        await self.app.push_screen(Dialog(page))

    async def palette(self) -> None:
        keymap = self.look.keymap
        actions = [action for action in ACTIONS.values() if action.name != "palette"]
        choices = [Choice(a.name, a.description, keymap.all(a.name)) for a in actions]
        await self.app.push_screen(Menu(self.look, "Commands", choices, self.perform))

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
