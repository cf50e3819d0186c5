"""One occurrence as a block of lines: its sentence, and its tree in one of three views."""

from collections.abc import Callable, Sequence
from enum import StrEnum

from treereview.errors import TreebankError
from treereview.grammar.table import RuleTable
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, safe, wrap
from treereview.render.source import Mark, source_text
from treereview.render.words import marked_sentence
from treereview.treebank.arrays import Flags
from treereview.treebank.sentence import Node, Sentence
from treereview.treebank.treebank import Treebank


class TreeView(StrEnum):
    DIAGRAM = "diagram"
    OUTLINE = "outline"
    SOURCE = "source text"

    @property
    def following(self) -> "TreeView":
        views = list(TreeView)
        return views[(views.index(self) + 1) % len(views)]


def whereabouts(treebank: Treebank, node: int, glyphs: Glyphs) -> str:
    """The file, the line and the sentence id."""
    tree = treebank.tree_of(node)
    place = f"{treebank.files[treebank.tree_file[tree]].name}:{treebank.columns.line[tree]}"
    name = treebank.columns.names[tree]
    return safe(f"{place} {glyphs.dot} {name}" if name else place)


def overt_in(table: RuleTable, node: int) -> Flags:
    """For each node of this node's tree, whether it is a word and no empty element."""
    tree = table.treebank.tree_of(node)
    return table.is_overt[slice(*table.treebank.tree_start[tree : tree + 2])]


def occurrence(
    treebank: Treebank,
    node: int,
    size: tuple[int, int],
    glyphs: Glyphs,
    view: TreeView = TreeView.DIAGRAM,
    unfold: int = 0,
    is_overt: Flags | None = None,
    locate: Callable[[str, Sentence, Node], Sequence[Mark]] = lambda *_: (),
) -> tuple[list[Line], Drawing]:
    """The sentence and the tree, which together fit `size` if the view lets them.

    `locate` finds the rule in the tree's source text.
    """
    # These are many modules, and the list of rules can be on the screen without them.
    from treereview.render.diagram import draw
    from treereview.render.outline import outline

    width, height = size
    sentence, mother = treebank.node(node)
    words = marked_sentence(sentence, mother, width, min(4, max(1, height // 4)), glyphs, is_overt)
    if view is TreeView.DIAGRAM:
        return words, draw(sentence, mother, width, height - len(words), unfold, glyphs)
    if view is TreeView.OUTLINE:
        return words, outline(sentence, mother, glyphs)
    try:
        text = treebank.tree_source(treebank.tree_of(node))
    except TreebankError as error:
        return words, Drawing(wrap([Span(safe(str(error)), Role.ERROR)], width), (0, 0), True)
    return words, source_text(text, sentence.line, width, locate(text, sentence, mother), glyphs)
