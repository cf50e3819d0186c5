"""A list of occurrences from anywhere in a treebank, each drawn as a tree."""

from collections.abc import Callable

from treereview.grammar.table import RuleTable
from treereview.render.alignment import rule_line
from treereview.render.lines import Line, Role, Span
from treereview.render.occurrence import TreeView, occurrence, whereabouts
from treereview.render.words import marked_sentence
from treereview.treebank.arrays import Ints
from treereview.tui.browser import Listing
from treereview.tui.look import Look
from treereview.tui.pane import Content
from treereview.tui.window import Window


class Hits(Listing):
    """`visit` takes the reviewer to a node."""

    hints = (("open", "go there"), ("unfold", "unfold"), ("view", "view"))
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

    def line(self, item: int, width: int) -> Line:
        sentence, mother = self.table.treebank.node(int(self.nodes[item]))
        return marked_sentence(sentence, mother, width, 1, self._glyphs)[0]

    def detail(self, item: int, window: Window, size: tuple[int, int]) -> Content:
        table, node, glyphs = self.table, int(self.nodes[item]), self._glyphs
        words, drawing = occurrence(table.treebank, node, size, glyphs, self._view, self._unfold)
        subject = node, self._view, self._unfold
        title = [
            *rule_line(table.grammar.rule(int(table.node_rule[node])), glyphs),
            Span(f" {glyphs.dot} {whereabouts(table.treebank, node, glyphs)}", Role.FAINT),
        ]
        return Content(
            title, window.show(subject, words, drawing, size, self._view is TreeView.DIAGRAM)
        )

    def act(self, action: str, item: int) -> bool:
        if action == "view":
            self._view = self._view.following
        elif action in ("unfold", "fold"):
            self._unfold = min(max(self._unfold + (1 if action == "unfold" else -1), -1), 5)
        elif action == "open":
            self._visit(int(self.nodes[item]))
        return action == "open"
