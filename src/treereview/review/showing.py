"""An occurrence as the reviewer shows it: without empty elements, and marked in its source."""

import re
from functools import partial
from html import unescape
from typing import cast
from unicodedata import normalize

from treereview.grammar.table import RuleTable
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role
from treereview.render.occurrence import TreeView, occurrence, overt_in
from treereview.render.source import Mark
from treereview.treebank.sentence import HEAD, Node, Sentence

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
    from treereview.review.mending.bracket_text import Bracket, written_leaves
    from treereview.review.mending.matching import counterparts
    from treereview.review.mending.steps import UnwritableError

    data = text.encode()
    try:
        written = counterparts(sentence, written_leaves(data, sentence, has_gaps))
    except UnwritableError:
        return []

    def mark(start: int, end: int, role: Role) -> Mark:
        return Mark(len(data[:start].decode()), len(data[:end].decode()), role)

    rule = [cast(Bracket, written[node.index]) for node in (mother, *mother.daughters)]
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
