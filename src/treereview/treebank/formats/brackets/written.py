"""Find the nodes of a sentence again in the text of its bracketed tree."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import cast
from unicodedata import normalize

from treereview.treebank.formats.brackets import masks
from treereview.treebank.formats.brackets.nodes import NOT_SYNTAX
from treereview.treebank.formats.counterparts import counterparts, is_same_leaf, leaves_as_read
from treereview.treebank.formats.marks import Mark, MarkKind, mark_of_bytes
from treereview.treebank.formats.source import MISREAD, UnwritableError
from treereview.treebank.sentence import Node, Sentence

LeafFinder = Callable[[bytes, Sentence], list[Node]]
"""Gives the brackets of a text that may be leaves of the sentence, in the order of its words."""

_BRACKET = re.compile(rb"\([\0- ]*([^\0-\x1a\x1c- ()]*)([^()]*)|\)")
"""An opening bracket with its label and the text up to the next bracket, or a closing one."""
_SPACES = re.compile(r"[\0-\x1a\x1c- ]+")


@dataclass(eq=False, slots=True)
class WrittenNode(Node):
    """A node as it is written, be it syntax or not. `start` and `end` are offsets."""

    label_start: int = 0
    label_end: int = 0

    @property
    def wraps_its_word(self) -> bool:
        """Whether it is a leaf like (NN (word))."""
        return bool(self.daughters) and self.word == _inside(self.daughters[0])


def written_nodes(text: bytes, sentence: Sentence, find_leaves: LeafFinder) -> list[WrittenNode]:
    """The bracket of each node of a sentence. Raises UnwritableError if they cannot be told."""
    return cast(list[WrittenNode], counterparts(sentence, find_leaves(text, sentence)))


def rule_marks(text: str, sentence: Sentence, mother: Node, find_leaves: LeafFinder) -> list[Mark]:
    """The whole phrase, and in it the labels of the rule."""
    data = text.encode()
    try:
        written = written_nodes(data, sentence, find_leaves)
    except UnwritableError:
        return []
    rule = [written[node.index] for node in (mother, *mother.daughters)]
    labels = (mark_of_bytes(data, each.label_start, each.label_end, MarkKind.CORE) for each in rule)
    return [mark_of_bytes(data, rule[0].start, rule[0].end, MarkKind.EXTENT), *labels]


def written_leaves(text: bytes, sentence: Sentence) -> list[Node]:
    """The brackets that may be leaves of the sentence, in the order of the text."""
    root = _parse(text)
    _drop_other_text(root, wraps_words=_wraps_words(root, sentence))
    return leaves_as_read(root, sentence.dialect)


def _parse(text: bytes) -> Node:
    visible = bytearray(masks.masked(text))
    if (surplus := visible.count(b")") - visible.count(b"(")) > 0:
        masks.hide_closing_words(visible, 0, len(visible), surplus)
    above = Node("")
    path = [above]
    for found in _BRACKET.finditer(visible):
        if not path:
            break
        if found[0] == b")":
            path.pop().end = found.end()
            continue
        label, word = _plain(found[1]), _plain(found[2])
        bracket = WrittenNode(label, word or None, start=found.start())
        bracket.label_start, bracket.label_end = found.span(1)
        bracket.parent = None if path[-1] is above else path[-1]
        path[-1].daughters.append(bracket)
        path.append(bracket)
    if path != [above] or len(above.daughters) != 1:
        raise UnwritableError(MISREAD)
    return above.daughters[0]


@lru_cache(maxsize=1 << 12)
def _plain(text: bytes) -> str:
    return _SPACES.sub(" ", masks.reveal(text).decode()).strip(" ")


def _wraps_words(root: Node, sentence: Sentence) -> bool:
    """Whether the leaves are written (NN (word)), as the reader decided for the whole file."""
    tags = {normalize("NFC", leaf.label) for leaf in sentence.leaves}
    written = (
        Node(node.label, _inside(node.daughters[0]))
        for node in root.walk()
        if normalize("NFC", node.label) in tags and node.daughters and _is_shell(node.daughters[0])
    )
    cut = sentence.dialect.words
    return any(is_same_leaf(leaf, wrapped, cut) for wrapped in written for leaf in sentence.leaves)


def _is_shell(node: Node) -> bool:
    mother = node.parent
    is_only = mother is not None and mother.word is None and len(mother.daughters) == 1
    return is_only and not node.daughters and node.label not in NOT_SYNTAX


def _inside(shell: Node) -> str:
    return shell.label if shell.word is None else f"{shell.label} {shell.word}"


def _drop_other_text(root: Node, wraps_words: bool) -> None:
    """Leave a word only on the leaves of the syntax."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        word = node.word
        if wraps_words and node.daughters and _is_shell(node.daughters[0]):
            word = _inside(node.daughters[0])
        elif word is None and not node.daughters and node.label:
            word = ""
        if word is None and node.label not in NOT_SYNTAX:
            waiting += node.daughters
            continue
        for below in node.walk() if node.daughters else ():
            below.word = None
        node.word = None if node.label in NOT_SYNTAX else word
