"""The search screen: a prompt, the hits, their tally by rule, and the selected hit's tree."""

from functools import partial
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from textual.app import ComposeResult
from textual.containers import Horizontal

from treereview.errors import TreereviewError
from treereview.grammar.search.query import Query, warm_up
from treereview.render.lines import Line, Role, Span, safe
from treereview.review.background import Job
from treereview.review.searching import Search
from treereview.tui.bars import Footer, hints
from treereview.tui.browser import Browser
from treereview.tui.pane import FAR
from treereview.tui.prompt import Prompt, Question
from treereview.tui.search_results import Results, Tally

if TYPE_CHECKING:
    from treereview.tui.actions.controls import Controls

_LAST_RESULTS: "WeakKeyDictionary[Controls, Results]" = WeakKeyDictionary()


async def open_search(actions: "Controls") -> None:
    """Open the prompt, over the last results if the treebank is still the same."""
    table, last = actions.review.table, _LAST_RESULTS.get(actions)
    if last is None or last.table is not table:
        _LAST_RESULTS[actions] = Results(actions.look, table, partial(actions.visit, table))
    if last is None:
        actions.review.background.start(lambda job: warm_up(), lambda _: None)
    elif last.table is not table:
        last.stop()
        _LAST_RESULTS[actions].typed = last.typed
    screen = SearchScreen(actions, _LAST_RESULTS[actions])
    await actions.app.push_screen(screen)
    screen.ask()


class SearchScreen(Browser):
    def __init__(self, actions: "Controls", results: Results) -> None:
        super().__init__(actions.look, results)
        self.results = results
        self._waiter, self._background = actions.waiter, actions.review.background
        self.items.move(results.cursor)
        self.tally = Tally(self.look, results, lambda: self.items.move(-FAR))
        self.panes.insert(1, self.tally)
        self._upper = Horizontal(self.items, self.tally, id="upper")
        self.prompt = Prompt(Question("Search:", results.typed, self._begin))

    def compose(self) -> ComposeResult:
        yield self._upper
        yield self.detail
        yield Footer(self.look, self._footer_lines)
        yield self.prompt

    def allot(self) -> None:
        upper = max(self.app.size.height // 3, 3)
        self._upper.styles.height = self.items.allotted = self.tally.allotted = upper
        self.items.styles.width, self.tally.styles.width = "3fr", "2fr"
        self.detail.allotted = self.app.size.height - upper - 1

    def ask(self) -> None:
        """The last query is selected, so that typing replaces it and the arrows edit it."""
        self.prompt.display = True
        self.set_focus(self.prompt.input, scroll_visible=False)
        self.prompt.input.select_all()

    def paste(self, text: str) -> None:
        if self.prompt.display:
            self.prompt.insert(" ".join(text.split()))

    async def press(self, key: str) -> None:
        action, search = self.look.keymap.action(key), self.results.search
        self._complaint = []
        if self.prompt.display:
            await self._answer(key)
        elif action in ("search", "filter"):
            self.ask()
        elif (action == "leave" or key == "ctrl+c") and search and search.is_running:
            search.stop()
        elif action == "open" and self.tally.active:
            self.activate(self.items)
        else:
            if action in ("quit", "back"):
                self.results.stop()
            self.results.cursor = self.items.cursor
            await super().press(key)

    async def _answer(self, key: str) -> None:
        typed, search = self.prompt.text, self.results.search
        if key not in ("enter", "escape", "ctrl+c"):
            await self.prompt.type(key)
        elif key == "enter" and typed and not self._has_searched(typed):
            self._begin(typed)
        elif search:
            self.prompt.display = False
        else:
            await self.app.pop_screen()

    def _has_searched(self, typed: str) -> bool:
        """Whether the hits for this are here or coming, and the place among them can be kept."""
        search = self.results.search
        if search is None or search.query != Query.guess(typed):
            return False
        return search.is_running or search.is_complete

    def _begin(self, typed: str) -> None:
        results = self.results

        def read(job: Job) -> Search | TreereviewError:
            try:
                return Search(results.table, Query.guess(typed))
            except TreereviewError as error:
                return error

        def start(outcome: Search | TreereviewError) -> None:
            if isinstance(outcome, TreereviewError):
                self._complaint = _complaint(str(outcome))
                return
            results.search, results.rule, results.typed = outcome, None, typed
            self.items.move(-FAR)
            self.activate(self.items)
            self.prompt.display = False
            outcome.start(self._background)

        results.stop()
        self._waiter.wait("Starting the search", read, start)

    def _footer_lines(self, room: int) -> list[Line]:
        first, search = self.look.keymap.first, self.results.search
        if self._waiter.is_waiting:
            doing = Span(f"Starting the search{self.look.glyphs.ellipsis}  ", Role.HEADING)
            return [[doing, *hints([(first("leave"), "stops")], room)]]
        if self._complaint:
            return [self._complaint]
        if self.prompt.display:
            way_out = "back to the hits" if search else "cancels"
            return [hints([("Enter", "searches for words or a pattern"), ("Esc", way_out)], room)]
        actions = [*self.results.hints]
        if self.tally.active:
            actions[0] = "open", "to these hits"
        actions.append(("next_pane", "by rule" if self.items.active else "pane"))
        actions.append(("leave", "stop" if search and search.is_running else "back"))
        keys = hints([(first(action), word) for action, word in actions], room)
        return [_complaint(search.failure), keys] if search and search.failure else [keys]


def _complaint(message: str) -> Line:
    return [Span(safe(message[:1].upper() + message[1:]), Role.ERROR)]
