"""A list of occurrences from anywhere in a treebank, each drawn as a tree."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from treereview.grammar.table import RuleTable
from treereview.render.lines import Line
from treereview.render.occurrence import TreeView, hit_title, hit_words, shown_occurrence
from treereview.search.hits import Hit
from treereview.treebank.arrays import Ints
from treereview.tui.questions import Outcome
from treereview.tui.screens.browser import TreeListing
from treereview.tui.screens.keyed import KeyedScreen, Shortcut
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.pane import Content
from treereview.tui.widgets.window import Window

if TYPE_CHECKING:
    from treereview.repairs.mended import Mended


class HitList(TreeListing):
    """`visit` takes the reviewer to a node."""

    nothing = "There is no example of this."
    mended: "Mended | None" = None
    """With it, trees are shown with their accepted repairs."""

    def __init__(
        self, look: Look, title: Line, table: RuleTable, nodes: Ints, visit: Callable[[int], None]
    ) -> None:
        self.table, self.nodes = table, nodes
        self._glyphs, self._title, self._visit = look.glyphs, title, visit
        self._view = TreeView.DIAGRAM

    def __len__(self) -> int:
        return len(self.nodes)

    def title(self) -> Line:
        return self._title

    def hit(self, item: int) -> Hit:
        node = int(self.nodes[item])
        return Hit(node, node, node)

    def line(self, item: int, width: int) -> Line:
        return hit_words(self.table, self.hit(item), width, 1, self._glyphs, empties=False)[0]

    def detail(self, item: int, window: Window, size: tuple[int, int]) -> Content:
        table, hit, glyphs = self.table, self.hit(item), self._glyphs
        words, drawing = shown_occurrence(
            table, hit.phrase, size, glyphs, self._view, self.unfold, self.mended
        )
        if (hit.first, hit.last) != (hit.phrase, hit.phrase):
            words = hit_words(table, hit, size[0], len(words), glyphs, empties=False)
        subject, title = (
            (hit.phrase, self._view, self.unfold),
            hit_title(table, hit, glyphs, self.mended),
        )
        return Content(
            title, window.show(subject, words, drawing, size, self._view is TreeView.DIAGRAM)
        )

    def go_to(self, item: int) -> None:
        self._visit(self.hit(item).phrase)

    def shortcuts(self, screen: KeyedScreen, item: int) -> list[Shortcut]:
        def go_there() -> Outcome:
            self.go_to(item)
            return screen.close()

        def next_view() -> None:
            self._view = self._view.following

        return [
            Shortcut(screen.keys_of("open"), go_there, "go there"),
            *self.folding(screen),
            Shortcut(screen.keys_of("view"), next_view, "view"),
        ]
