"""The steps that change a tree, and the copy that they are made in. Words stay where they are."""

from dataclasses import dataclass, replace
from enum import StrEnum

from treereview.treebank.sentence import HEAD, Node, Sentence


class Step(StrEnum):
    """The values are stored in annotation files."""

    RETAG = "retag"
    RELABEL = "relabel"
    ADD_BRACKET = "add bracket"
    REMOVE_BRACKET = "remove bracket"
    MOVE_UP = "move up"
    MOVE_DOWN = "move down"
    CHANGE_UPOS = "change upos"
    CHANGE_RELATION = "change relation"
    ATTACH_UP = "attach to grandparent"
    ATTACH_DOWN = "attach to sister"
    ATTACH = "attach"

    @property
    def is_dependency(self) -> bool:
        return self in (Step.CHANGE_UPOS, Step.CHANGE_RELATION) or self.startswith(Step.ATTACH)

    @property
    def is_released(self) -> bool:
        """Whether a program that reads version 1 of the annotation file knows it."""
        return list(Step).index(self) <= list(Step).index(Step.ATTACH_DOWN)


def with_sisters(node: Node) -> list[Node]:
    return node.parent.daughters if node.parent else [node]


def head_word(node: Node) -> Node:
    """In a dependency tree, the leaf that a node stands for; elsewhere the node herself."""
    return next((leaf for leaf in node.daughters if leaf.relation == HEAD), node)


def word_node(leaf: Node) -> Node:
    """The other way: the node that stands for a leaf with all its dependents."""
    return leaf.parent if leaf.relation == HEAD and leaf.parent else leaf


def _above(node: Node) -> Node:
    if node.parent is None:
        raise ValueError("a root has no mother")
    return node.parent


class Draft:
    def __init__(self, sentence: Sentence) -> None:
        self._sentence = sentence
        self.nodes = [replace(node) for node in sentence.nodes]
        """The copies, in the order of `sentence.nodes`."""
        for node in self.nodes:
            node.parent = node.parent and self.nodes[node.parent.index]
            node.daughters = [self.nodes[daughter.index] for daughter in node.daughters]

    def relabel(self, node: Node, label: str) -> None:
        node.label = head_word(node).label = label

    def enclose(self, sisters: list[Node], label: str) -> None:
        bracket = Node(label, parent=_above(sisters[0]))
        _above(bracket).daughters.append(bracket)
        for node in sisters:
            self._move(node, bracket)

    def dissolve(self, phrase: Node) -> None:
        for node in list(phrase.daughters):
            self._move(node, _above(phrase))
        _above(phrase).daughters.remove(phrase)

    def lift(self, node: Node) -> None:
        self.attach(node, _above(_above(node)))

    def attach(self, node: Node, head: Node) -> None:
        mother = _above(node)
        self.lower(node, head)
        if [daughter.relation for daughter in mother.daughters] == [HEAD]:
            # A word that has lost its last dependent is a leaf again.
            leaf = mother.daughters.pop()
            mother.word, mother.start, mother.end = leaf.word, leaf.start, leaf.end

    def lower(self, node: Node, sister: Node) -> None:
        if sister.word is not None:
            # A word that gains its first dependent becomes a phrase.
            sister.daughters = [replace(sister, parent=sister, relation=HEAD, daughters=[])]
            sister.word = None
        self._move(node, sister)

    def _move(self, node: Node, mother: Node) -> None:
        _above(node).daughters.remove(node)
        mother.daughters.append(node)
        node.parent = mother

    def finish(self, centre: Node) -> tuple[Sentence, Node]:
        """The sentence, with `centre` or, if she is no longer a phrase, the one above her."""
        root = self.nodes[0]
        for node in reversed(list(root.walk())):
            if node.daughters:
                node.daughters.sort(key=lambda daughter: head_word(daughter).start)
                node.start = min(daughter.start for daughter in node.daughters)
                node.end = max(daughter.end for daughter in node.daughters)
        nodes = tuple(root.walk())
        for index, node in enumerate(nodes):
            node.index = index
        sentence = replace(self._sentence, nodes=nodes, leaves=tuple(root.leaves()))
        return sentence, centre if centre.daughters else _above(centre)


@dataclass(frozen=True, slots=True)
class Alteration:
    """One step, with the nodes of the sentence that it is to be made in."""

    step: Step
    sentence: Sentence
    node: Node
    other: Node
    """The node to move into or attach to, or the last one in a new bracket; else `node` again."""
    to: str = ""
    """The new label, UPOS or relation, as it is to be written."""

    @property
    def run(self) -> list[Node]:
        """The sisters from `node` to `other`."""
        family = with_sisters(self.node)
        return family[family.index(self.node) : family.index(self.other) + 1]

    def made(self, centre: Node) -> tuple[Sentence, Node]:
        """A changed copy of the sentence, and the phrase in it that stands for `centre`."""
        draft = Draft(self.sentence)
        node = draft.nodes[self.node.index]
        match self.step:
            case Step.RETAG | Step.RELABEL | Step.CHANGE_UPOS:
                draft.relabel(node, self.to)
            case Step.CHANGE_RELATION:
                node.relation = self.to
            case Step.ADD_BRACKET:
                draft.enclose([draft.nodes[sister.index] for sister in self.run], self.to)
            case Step.REMOVE_BRACKET:
                draft.dissolve(node)
            case Step.MOVE_UP | Step.ATTACH_UP:
                node.relation = self.to
                draft.lift(node)
            case Step.MOVE_DOWN | Step.ATTACH_DOWN:
                node.relation = self.to
                draft.lower(node, draft.nodes[self.other.index])
            case Step.ATTACH:
                node.relation = self.to
                draft.attach(node, draft.nodes[self.other.index])
        return draft.finish(draft.nodes[centre.index])
