"""An occurrence or a search's hit as lines: its sentence, and its tree in one of three views."""

import re
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import partial
from html import unescape
from itertools import groupby
from typing import NamedTuple, cast
from unicodedata import normalize

from treereview.errors import TreebankError
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.render.alignment import rule_line
from treereview.render.glyphs import UNICODE, Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, safe, width, wrap
from treereview.render.words import marked_sentence
from treereview.search.hits import Hit
from treereview.treebank.arrays import Flags
from treereview.treebank.sentence import HEAD, Node, Sentence
from treereview.treebank.treebank import Treebank


class Mark(NamedTuple):
    """A stretch of the text, in characters."""

    start: int
    end: int
    role: Role


def source_text(
    text: str, first_line: int, columns: int, marks: Sequence[Mark] = (), glyphs: Glyphs = UNICODE
) -> Drawing:
    """Later marks lie over earlier ones. A bar stands beside each line that has any of them."""
    roles = [Role.PLAIN] * len(text)
    for start, end, role in marks:
        roles[start:end] = [role] * (end - start)
    rows = text.rstrip().split("\n")
    digits = len(str(first_line + len(rows)))
    lines: list[Line] = []
    focus, start = None, 0
    for number, row in enumerate(rows, first_line):
        styled = _styled(row, roles[start : start + len(row)])
        start += len(row) + 1
        # A whole tree on one line is wrapped. An indented one keeps its shape, and scrolls.
        parts = wrap(styled, max(columns - digits - 2, 1)) if len(rows) == 1 else [styled]
        for place, part in enumerate(parts):
            first = next((n for n, span in enumerate(part) if span.role is not Role.PLAIN), None)
            if first is not None and focus is None:
                focus = (digits + 2 + width(part[:first]), len(lines))
            bar = Span(" ") if first is None else Span(glyphs.heavy.down, Role.RULE_BRANCH)
            margin = Span(f"{'' if place else number:>{digits}}", Role.FAINT)
            lines.append([margin, bar, Span(" "), *part])
    return Drawing(lines, focus or (0, 0), True)


def _styled(row: str, roles: list[Role]) -> Line:
    line: Line = []
    end = column = 0
    for role, run in groupby(roles):
        end += len(list(run))
        expanded = row[:end].expandtabs()
        line.append(Span(safe(expanded[column:]), role))
        column = len(expanded)
    return line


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


_NUMBERED_LINE = re.compile(r"^[ \t]*(\d+)[ \t].*", re.MULTILINE)
_EXPORT_LINE = re.compile(r"^(?!#(?:BOS|EOS|\d{3})\b|%%)(?P<word>\S+).*", re.MULTILINE)
_XML_WORD = re.compile(r"""<(?:t|node)\s[^<]*?\bword=(["'])(?P<word>.*?)\1[^<]*>""")
_BEGIN = re.compile(r"""\bbegin=["'](\d+)""")


def shown_occurrence(
    table: RuleTable, node: int, size: tuple[int, int], glyphs: Glyphs, view: TreeView, unfold: int
) -> tuple[list[Line], Drawing]:
    treebank = table.treebank
    locate = partial(rule_marks, treebank.files[treebank.tree_file[treebank.tree_of(node)]].format)
    return occurrence(treebank, node, size, glyphs, view, unfold, overt_in(table, node), locate)


def rule_marks(format: str, text: str, sentence: Sentence, mother: Node) -> list[Mark]:
    """Where a rule stands in the text of its tree; nowhere, if that cannot be told."""
    if sentence.is_dependency:
        return _among_numbered_lines(text, mother)
    if format in ("brackets", "discbracket"):
        return _among_brackets(text, sentence, mother, format == "discbracket")
    return _among_words(text, sentence, mother, _EXPORT_LINE if format == "export" else _XML_WORD)


def _among_brackets(text: str, sentence: Sentence, mother: Node, has_gaps: bool) -> list[Mark]:
    """The whole phrase, and in it the labels of the rule."""
    from treereview.repairs.patch.brackets import WrittenNode, counterparts, written_leaves
    from treereview.repairs.steps import UnwritableError

    data = text.encode()
    try:
        written = counterparts(sentence, written_leaves(data, sentence, has_gaps))
    except UnwritableError:
        return []

    def mark(start: int, end: int, role: Role) -> Mark:
        return Mark(len(data[:start].decode()), len(data[:end].decode()), role)

    rule = [cast(WrittenNode, written[node.index]) for node in (mother, *mother.daughters)]
    labels = (mark(each.label_start, each.label_end, Role.RULE_LABEL) for each in rule)
    return [mark(rule[0].start, rule[0].end, Role.RULE_WORD), *labels]


def _among_numbered_lines(text: str, mother: Node) -> list[Mark]:
    """The lines of the head and of its dependents."""
    roles = {}
    for daughter in mother.daughters:
        word = next((each for each in daughter.daughters if each.relation == HEAD), daughter)
        roles[word.start + 1] = Role.RULE_LABEL if daughter.relation == HEAD else Role.RULE_WORD
    lines = _NUMBERED_LINE.finditer(text)
    return [Mark(*line.span(), roles[int(line[1])]) for line in lines if int(line[1]) in roles]


def _among_words(text: str, sentence: Sentence, mother: Node, word: re.Pattern[str]) -> list[Mark]:
    """The entries of the rule's words. Alpino XML has them out of order, but numbered."""
    entries = sorted(
        word.finditer(text), key=lambda entry: int(at[1]) if (at := _BEGIN.search(entry[0])) else 0
    )
    marks, under = [], set(mother.leaves())
    for leaf in sentence.leaves:
        for place, entry in enumerate(entries):
            if leaf.word in (entry["word"], normalize("NFC", unescape(entry["word"]))):
                marks += [Mark(*entry.span(), Role.RULE_WORD)] * (leaf in under)
                del entries[place]
                break
    return marks


def rule_or_none(table: RuleTable, rule: int, glyphs: Glyphs) -> Line:
    if rule == NO_RULE:
        return [Span("(under no phrase)")]
    return rule_line(table.grammar.rule(rule), glyphs)


def hit_title(table: RuleTable, hit: Hit, glyphs: Glyphs) -> Line:
    """Its rule, and where it is."""
    where = Span(f" {glyphs.dot} {whereabouts(table.treebank, hit.phrase, glyphs)}", Role.FAINT)
    return [*rule_or_none(table, int(table.node_rule[hit.phrase]), glyphs), where]


def hit_words(
    table: RuleTable, hit: Hit, width: int, lines: int, glyphs: Glyphs, empties: bool = True
) -> list[Line]:
    """Its sentence, with what matched in brackets, and with or without its empty elements."""
    treebank = table.treebank
    sentence = treebank.sentence(treebank.tree_of(hit.phrase))
    matched = hit.matched(treebank, sentence)
    is_overt = None if empties else overt_in(table, hit.phrase)
    return marked_sentence(sentence, matched, width, lines, glyphs, is_overt)
