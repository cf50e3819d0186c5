"""One occurrence as a block of lines: its sentence, and its tree in one of three views."""

from enum import StrEnum

from treereview.errors import TreebankError
from treereview.render.diagram import draw
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, safe, wrap
from treereview.render.outline import outline
from treereview.render.words import marked_sentence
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


def occurrence(
    treebank: Treebank,
    node: int,
    size: tuple[int, int],
    glyphs: Glyphs,
    view: TreeView = TreeView.DIAGRAM,
    unfold: int = 0,
) -> tuple[list[Line], Drawing]:
    """The sentence and the tree, which together fit `size` if the view lets them."""
    width, height = size
    sentence, mother = treebank.node(node)
    words = marked_sentence(sentence, mother, width, min(4, max(1, height // 4)), glyphs)
    if view is TreeView.DIAGRAM:
        return words, draw(sentence, mother, width, height - len(words), unfold, glyphs)
    if view is TreeView.OUTLINE:
        return words, outline(sentence, mother, glyphs)
    try:
        text = treebank.tree_source(treebank.tree_of(node))
    except TreebankError as error:
        return words, Drawing(wrap([Span(safe(str(error)), Role.ERROR)], width), (0, 0), True)
    return words, Drawing(source_lines(text, sentence.line, width), (0, 0), True)


def source_lines(text: str, first_line: int, width: int) -> list[Line]:
    """Text as it stands in a file, with line numbers."""
    rows = text.rstrip().split("\n")
    digits = len(str(first_line + len(rows)))
    lines: list[Line] = []
    for number, row in enumerate(rows, first_line):
        line = [Span(f"{number:>{digits}} ", Role.FAINT), Span(safe(row.expandtabs()))]
        # A whole tree on one line is wrapped. An indented one keeps its shape, and scrolls.
        lines += wrap(line, width, digits + 1) if len(rows) == 1 else [line]
    return lines
