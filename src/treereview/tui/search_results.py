"""The hits of a search, and their tally by rule, which narrows them."""

from collections.abc import Callable

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.search.found import Found, Hit
from treereview.grammar.search.query import Kind
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.render.hit import rule_or_none
from treereview.render.lines import Line, Role, Span, safe
from treereview.review.searching import Search
from treereview.tui.hits import Hits
from treereview.tui.look import Look
from treereview.tui.pane import Content, Pane, scrolled
from treereview.wording import counted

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


class Results(Hits):
    """Outlives its screen, so that the user can go to a hit and come back for the next."""

    hints = (("open", "go there"), ("search", "new search"), *Hits.hints[1:])

    def __init__(self, look: Look, table: RuleTable, visit: Callable[[int], None]) -> None:
        self._shown = Found()
        super().__init__(look, [], table, self._shown.phrases, visit)
        self.search: Search | None = None
        self.rule: int | None = None
        """The rule that the list is narrowed to."""
        self.typed, self.cursor = "", 0
        self._shown_for: object = None

    @property
    def shown(self) -> Found:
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
        if search.query.kind is Kind.TGREP:
            return "No hits. Capitals matter in a pattern. To find words, put them in quotes."
        if search.query.text.isupper():
            return f"No hits. To find a label, put it in brackets: ({safe(search.query.text)})"
        return "No hits. Type the words as the treebank divides them."

    def title(self) -> Line:
        if not (search := self.search):
            return [Span("Search", Role.HEADING)]
        kind = "Words" if search.query.kind is Kind.WORDS else "Pattern"
        return [Span(f"{kind} ", Role.HEADING), Span(safe(search.query.text))]

    def in_place_of_detail(self, width: int) -> Content:
        lines = [[Span(f"{typed:<16}", Role.KEY), Span(meaning)] for typed, meaning in _EXAMPLES]
        return Content([Span("Examples", Role.HEADING)], lines)

    def act(self, action: str, item: int) -> bool:
        if action == "open" and self.table.node_rule[self.hit(item).phrase] == NO_RULE:
            raise TreereviewError("This hit is under no phrase, so there is no rule to go to")
        return super().act(action, item)


class Tally(Pane):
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
