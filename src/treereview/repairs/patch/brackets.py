"""Make one edit in the text of a bracketed tree. No line is indented anew."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast
from unicodedata import normalize

from treereview.repairs.edit import Edit, Step, target
from treereview.repairs.patch.source import Source, Splice
from treereview.repairs.steps import UnwritableError
from treereview.treebank.formats.brackets import masks
from treereview.treebank.formats.brackets.masks import hide_comments
from treereview.treebank.formats.brackets.nodes import NOT_SYNTAX
from treereview.treebank.lemmas import before_hyphen, before_space
from treereview.treebank.sentence import Node, Sentence

MISREAD = "the changed text would not be read as the repaired tree"


def counterparts(sentence: Sentence, leaves: Sequence[Node]) -> list[Node]:
    """For each node of a sentence, her like in a tree with these leaves, in the order of words.

    That tree may have lemmas, and leaves that were dropped. If it differs in anything else,
    this raises UnwritableError.
    """
    found: dict[Node, Node] = {}
    remaining = iter(leaves)
    for leaf in sentence.leaves:
        node: Node | None = leaf
        like = next((other for other in remaining if is_same_leaf(leaf, other)), None)
        while node and like and node not in found and _is_same_label(node, like):
            found[node] = like
            node, like = node.parent, like.parent
        if (node or like) and (not node or not like or found.get(node) is not like):
            raise UnwritableError(MISREAD)
    if len(set(found.values())) < len(found):
        raise UnwritableError(MISREAD)
    return [found[node] for node in sentence.nodes]


def _is_same_label(one: Node, other: Node) -> bool:
    return normalize("NFC", one.label) == normalize("NFC", other.label)


def is_same_leaf(leaf: Node, written: Node) -> bool:
    if not _is_same_label(leaf, written):
        return False
    word = normalize("NFC", written.word or "")
    return leaf.word in (word, before_space(word), before_hyphen(word))


_BRACKET = re.compile(rb"\([\0- ]*([^\0-\x1a\x1c- ()]*)([^()]*)|\)")
"""An opening bracket with its label and the text up to the next bracket, or a closing one."""
_SPACES = re.compile(r"[\0-\x1a\x1c- ]+")
_PLACED = re.compile(r"(\d+)(?:=(.*))?", re.DOTALL)


@dataclass(eq=False, slots=True)
class WrittenNode(Node):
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
        bracket = WrittenNode(label, word or None, start=found.start())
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


_GAP_BEFORE_BRACKET = re.compile(rb"\s*(?=\()")
_REST_OF_LINE = re.compile(rb"[ \t]*(?:\n|\Z)")


@dataclass(frozen=True)
class BracketWriter:
    is_discontinuous: bool

    def edited(self, source: Source, edit: Edit, sentence: Sentence, mother: Node) -> Source:
        written = self._brackets(source, sentence)
        node = target(edit, sentence, mother)
        sisters = [written[n.index] for n in (node.parent.daughters if node.parent else [node])]
        return source.spliced(_splices(source.text, edit, sisters, written[node.index]))

    def confirm(self, read: Sentence, repaired: Sentence) -> None:
        counterparts(repaired, read.leaves)

    def _brackets(self, source: Source, sentence: Sentence) -> list[WrittenNode]:
        leaves = written_leaves(source.text, sentence, self.is_discontinuous)
        return cast(list[WrittenNode], counterparts(sentence, leaves))


def _splices(
    text: bytes, edit: Edit, sisters: list[WrittenNode], node: WrittenNode
) -> list[Splice]:
    """`sisters` are the node and those of her sisters that the reviewer saw."""
    place = edit.down[-1]
    match edit.step:
        case Step.RETAG | Step.RELABEL if node.label:
            return [Splice(node.label_start, node.label_end, [edit.to])]
        case Step.RELABEL:
            return [Splice.after(node.start + 1, edit.to)]
        case Step.ADD_BRACKET:
            return _enclosing(text, edit.to, sisters, sisters[place : edit.sister + 1])
        case Step.REMOVE_BRACKET:
            return [_without_opening(text, node), _without_closing(text, node)]
        case Step.MOVE_UP:
            return _lifting(text, node, cast(WrittenNode, node.parent), leftwards=place == 0)
        case Step.MOVE_DOWN:
            return _lowering(text, node, sisters[edit.sister])
    raise UnwritableError(MISREAD)


def _enclosing(
    text: bytes, label: str, sisters: list[WrittenNode], chosen: list[WrittenNode]
) -> list[Splice]:
    start, end = min(node.start for node in chosen), max(node.end for node in chosen)
    # Only discontinuous trees may have their daughters written in another order than their words.
    others = [node for node in sisters if start < node.start < end and node not in chosen]
    after = [piece for node in others for piece in (" ", range(node.start, node.end))]
    cuts = [_cut(text, node) for node in others]
    return [Splice.before(start, f"({label} "), *cuts, Splice.after(end, ")", *after)]


def _lifting(text: bytes, node: WrittenNode, mother: WrittenNode, leftwards: bool) -> list[Splice]:
    """Move the mother's bracket past the node; or the node, if that would take others along."""
    family, whole = _syntax(mother.daughters), range(node.start, node.end)
    if leftwards and node is family[0]:
        return [_without_opening(text, mother), _opening(mother, family[1].start)]
    if not leftwards and node is family[-1]:
        return [Splice.after(family[-2].end, ")"), _without_closing(text, mother)]
    if leftwards:
        return [Splice.before(mother.start, whole, " "), _cut(text, node)]
    return [_cut(text, node), Splice.after(mother.end, " ", whole)]


def _lowering(text: bytes, node: WrittenNode, sister: WrittenNode) -> list[Splice]:
    """Move the sister's bracket past the node; or the node, if that would take others along."""
    family, whole = (
        _syntax(node.parent.daughters if node.parent else []),
        range(node.start, node.end),
    )
    distance = family.index(sister) - family.index(node)
    if distance == 1:
        return [_opening(sister, node.start), _without_opening(text, sister)]
    if distance == -1:
        return [_without_closing(text, sister), Splice.after(node.end, ")")]
    if distance > 0:
        return [_cut(text, node), Splice.before(sister.daughters[0].start, whole, " ")]
    return [Splice.after(sister.daughters[-1].end, " ", whole), _cut(text, node)]


def _syntax(nodes: list[Node]) -> list[Node]:
    """Without the likes of CODE, but with the empty elements, which must keep their mothers."""
    return [node for node in nodes if any(below.word is not None for below in node.walk())]


def _opening(phrase: WrittenNode, place: int) -> Splice:
    return Splice.before(place, range(phrase.start, phrase.label_end), " ")


def _without_opening(text: bytes, phrase: WrittenNode) -> Splice:
    """What follows takes its place, unless that is a comment, which must start its line."""
    gap = _GAP_BEFORE_BRACKET.match(text, phrase.label_end)
    return Splice(phrase.start, gap.end() if gap else phrase.label_end)


def _without_closing(text: bytes, phrase: WrittenNode) -> Splice:
    """The spaces before it go too, and its line if nothing else is on it."""
    start, end = phrase.end - 1, phrase.end
    before = text[:start].rstrip(b" \t")
    if not before.endswith(b"\n"):
        return Splice(len(before), end)
    return Splice(len(before) - 1 if _REST_OF_LINE.match(text, end) else start, end)


def _cut(text: bytes, node: WrittenNode) -> Splice:
    """Take a whole node out, with the space that parts it from what comes before."""
    before = text[: node.start].rstrip()
    follows_comment = hide_comments(before) != before
    return Splice(node.start if follows_comment else len(before), node.end)
