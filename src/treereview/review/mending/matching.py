"""Find a tree as it was reviewed in the fuller one that is written in its file."""

from collections.abc import Sequence
from unicodedata import normalize

from treereview.review.mending.steps import UnwritableError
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
