"""Where each bracket of one tree stands in its text."""

import re
from dataclasses import dataclass

from treereview.review.mending.matching import MISREAD, is_same_leaf
from treereview.review.mending.steps import UnwritableError
from treereview.treebank.formats.brackets import masks
from treereview.treebank.formats.brackets.nodes import NOT_SYNTAX
from treereview.treebank.sentence import Node, Sentence

_BRACKET = re.compile(rb"\([\0- ]*([^\0-\x1a\x1c- ()]*)([^()]*)|\)")
"""An opening bracket with its label and the text up to the next bracket, or a closing one."""
_SPACES = re.compile(r"[\0-\x1a\x1c- ]+")
_PLACED = re.compile(r"(\d+)(?:=(.*))?", re.DOTALL)


@dataclass(eq=False, slots=True)
class Bracket(Node):
    """A node as it is written, be it syntax or not. `start` and `end` are offsets."""

    label_start: int = 0
    label_end: int = 0


def written_leaves(text: bytes, sentence: Sentence, is_discontinuous: bool) -> list[Node]:
    """The brackets that may be leaves of the sentence, in the order of its words."""
    tree, words = text, b""
    if is_discontinuous and (gap := re.search(rb"(?<=\))\t(?![\t ]*(?:\([^\s()]|\)))", text)):
        tree, words = text[: gap.start()], text[gap.end() :]
    root = _parse(tree)
    _drop_other_text(root, wraps_words=_wraps_words(root, sentence))
    leaves = [node for node in root.walk() if node.word is not None]
    return _in_order(leaves, words.decode().split()) if is_discontinuous else leaves


def _parse(text: bytes) -> Node:
    visible = bytearray(masks.hide_bracket_words(masks.hide_comments(text)))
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
        label, word = (
            _SPACES.sub(" ", masks.reveal(t).decode()).strip(" ") for t in found.groups()
        )
        bracket = Bracket(label, word or None, start=found.start())
        bracket.label_start, bracket.label_end = found.span(1)
        bracket.parent = None if path[-1] is above else path[-1]
        path[-1].daughters.append(bracket)
        path.append(bracket)
    if path != [above] or len(above.daughters) != 1:
        raise UnwritableError(MISREAD)
    return above.daughters[0]


def _wraps_words(root: Node, sentence: Sentence) -> bool:
    """Whether the leaves are written (NN (word)), as the reader decided for the whole file."""
    written = (node for node in root.walk() if _is_shell(node))
    return any(
        is_same_leaf(leaf, Node(shell.parent.label, _inside(shell)))
        for shell in written
        for leaf in sentence.leaves
        if shell.parent
    )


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
        for below in node.walk():
            below.word = None
        node.word = None if node.label in NOT_SYNTAX else word


def _in_order(leaves: list[Node], words: list[str]) -> list[Node]:
    """Sort leaves like `0=wake`, or like `0` with the words after the tree."""
    placed = [(found, leaf) for leaf in leaves if (found := _PLACED.fullmatch(leaf.word or ""))]
    placed.sort(key=lambda pair: int(pair[0][1]))
    for place, (found, leaf) in enumerate(placed):
        leaf.word = ("".join(words[place : place + 1]) if found[2] is None else found[2]).strip()
    return [leaf for _, leaf in placed]
