"""A list of occurrences from anywhere in a treebank, each drawn as a tree."""

from collections.abc import Callable

from treereview.grammar.table import RuleTable
from treereview.render.lines import Line
from treereview.render.occurrence import TreeView, hit_title, hit_words, shown_occurrence
from treereview.search.hits import Hit
from treereview.treebank.arrays import Ints
from treereview.tui.screens.browser import Listing
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.pane import Content
from treereview.tui.widgets.window import Window


class HitList(Listing):
    """`visit` takes the reviewer to a node."""

    hints: tuple[tuple[str, str], ...] = (
        ("open", "go there"),
        ("unfold", "unfold"),
        ("view", "view"),
    )
    nothing = "There is no example of this."

    def __init__(
        self, look: Look, title: Line, table: RuleTable, nodes: Ints, visit: Callable[[int], None]
    ) -> None:
        self.table, self.nodes = table, nodes
        self._glyphs, self._title, self._visit = look.glyphs, title, visit
        self._view, self._unfold = TreeView.DIAGRAM, 0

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
        words, drawing = shown_occurrence(table, hit.phrase, size, glyphs, self._view, self._unfold)
        if (hit.first, hit.last) != (hit.phrase, hit.phrase):
            words = hit_words(table, hit, size[0], len(words), glyphs, empties=False)
        subject, title = (hit.phrase, self._view, self._unfold), hit_title(table, hit, glyphs)
        return Content(
            title, window.show(subject, words, drawing, size, self._view is TreeView.DIAGRAM)
        )

    def act(self, action: str, item: int) -> bool:
        if action == "view":
            self._view = self._view.following
        elif action in ("unfold", "fold"):
            self._unfold = min(max(self._unfold + (1 if action == "unfold" else -1), -1), 5)
        elif action == "open":
            self._visit(self.hit(item).phrase)
        return action == "open"
