"""The search screen: a prompt, the hits, their tally by rule, and the selected hit's tree."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from textual.app import ComposeResult
from textual.containers import Horizontal

from treereview.errors import TreereviewError
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.render.lines import Line, Role, Span, safe
from treereview.render.occurrence import rule_or_none
from treereview.review.background import Job
from treereview.review.background_search import Search
from treereview.search.hits import Hit, Hits
from treereview.search.query import Query, QueryType, warm_up
from treereview.tui.screens.browser import Browser
from treereview.tui.screens.hits import HitList
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.bars import Footer, hints
from treereview.tui.widgets.pane import FAR, Content, Pane, scrolled
from treereview.tui.widgets.prompt import Prompt, Question
from treereview.wording import counted

if TYPE_CHECKING:
    from treereview.tui.actions.controls import Controls

_EXAMPLES = (
    ("in order to", "these words in a row, whatever the capitals"),
    ('"a < b"', "quotes force words"),
    ("(NP-SBJ)", "a label alone; NP finds NP-SBJ-1 too"),
    ("NP < VBZ", "an NP with a daughter VBZ; << is at any depth"),
    ("NP > PP", "an NP whose mother is a PP; >> is at any height"),
    ("VP !< /^VB/", "a VP with no daughter that starts with VB"),
    ("PP < (IN < of)", "brackets group; a word is the daughter of its tag"),
    ("DT $. JJ|JJS", "a DT whose next sister is one of these; $ is any sister"),
    ('NP <- "PRP$"', "the last daughter; <, is the first; signs need quotes"),
)


class Results(HitList):
    """Outlives its screen, so that the user can go to a hit and come back for the next."""

    hints = (("open", "go there"), ("search", "new search"), *HitList.hints[1:])

    def __init__(self, look: Look, table: RuleTable, visit: Callable[[int], None]) -> None:
        self._shown = Hits()
        super().__init__(look, [], table, self._shown.phrases, visit)
        self.search: Search | None = None
        self.rule: int | None = None
        """The rule that the list is narrowed to."""
        self.typed, self.cursor = "", 0
        self._shown_for: object = None

    @property
    def shown(self) -> Hits:
        """The hits so far, of the chosen rule."""
        found = self.search.found if self.search else self._shown
        if self._shown_for != (found, self.rule):
            self._shown_for = found, self.rule
            if self.rule is not None:
                found = found.select(self.table.node_rule[found.phrases] == self.rule)
            self._shown = found
        return self._shown

    def __len__(self) -> int:
        return len(self.shown)

    def stop(self) -> None:
        if self.search:
            self.search.stop()

    def hit(self, item: int) -> Hit:
        return self.shown[item]

    @property
    def nothing(self) -> str:  # type: ignore[override]
        search = self.search
        if not (search and search.is_complete):
            return "No hits so far." * bool(search)
        if search.query.kind is QueryType.TGREP:
            return "No hits. Capitals matter in a pattern. To find words, put them in quotes."
        if search.query.text.isupper():
            return f"No hits. To find a label, put it in brackets: ({safe(search.query.text)})"
        return "No hits. Type the words as the treebank divides them."

    def title(self) -> Line:
        if not (search := self.search):
            return [Span("Search", Role.HEADING)]
        kind = "Words" if search.query.kind is QueryType.WORDS else "Pattern"
        return [Span(f"{kind} ", Role.HEADING), Span(safe(search.query.text))]

    def in_place_of_detail(self, width: int) -> Content:
        lines = [[Span(f"{typed:<16}", Role.KEY), Span(meaning)] for typed, meaning in _EXAMPLES]
        return Content([Span("Examples", Role.HEADING)], lines)

    def act(self, action: str, item: int) -> bool:
        if action == "open" and self.table.node_rule[self.hit(item).phrase] == NO_RULE:
            raise TreereviewError("This hit is under no phrase, so there is no rule to go to")
        return super().act(action, item)


class TallyPane(Pane):
    """The first row is all hits. The cursor stays with its rule while the counts change."""

    def __init__(self, look: Look, results: Results, narrowed: Callable[[], None]) -> None:
        super().__init__(look)
        self._results, self._narrowed, self._top = results, narrowed, 0

    def _row(self, search: Search) -> int:
        rule = self._results.rule
        return 0 if rule is None else int(np.argmax(search.rules == rule)) + 1

    def move(self, rows: int, columns: int = 0) -> None:
        if rows and (search := self._results.search):
            row = max(0, min(self._row(search) + rows, len(search.rules)))
            self._results.rule = int(search.rules[row - 1]) if row else None
            self._narrowed()

    def content(self, width: int, height: int) -> Content:
        search, glyphs = self._results.search, self.look.glyphs
        title = [Span("By rule", Role.HEADING)]
        if not search:
            return Content(title, [])
        cursor, total = self._row(search), len(search.rules) + 1
        top = self._top = scrolled(self._top, range(cursor, cursor + 1), height, total)
        digits = len(f"{len(search.found):,}")
        lines = []
        for row in range(top, min(top + height, total)):
            count, name = len(search.found), [Span(f"all, in {counted(total - 1, 'rule')}")]
            if row:
                count = int(search.counts[row - 1])
                name = rule_or_none(search.table, int(search.rules[row - 1]), glyphs)
            mark = glyphs.cursor if row == cursor else " "
            lines.append([Span(f"{mark} {count:>{digits},}  "), *name])
        return Content(title, lines, self._progress(search), range(cursor - top, cursor - top + 1))

    def _progress(self, search: Search) -> Line:
        share = f"{int(search.found.share * 100)}%"
        if search.is_running:
            return [Span(f"searching{self.look.glyphs.ellipsis} {share}", Role.HEADING)]
        return [] if search.is_complete else [Span(f"stopped at {share}", Role.ERROR)]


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
        self.tally = TallyPane(self.look, results, lambda: self.items.move(-FAR))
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
