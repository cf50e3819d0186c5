"""A stored repair as a run of edits, and how two repairs of one tree get on."""

from dataclasses import dataclass, fields, replace

from treereview.errors import TreereviewError
from treereview.ranking.repairs.applying import OutdatedEditError, apply
from treereview.ranking.repairs.edit import Edit
from treereview.treebank.sentence import Node, Sentence

Shape = list[tuple[str, str, int, int, int]]


class UnwritableError(TreereviewError):
    """A sound repair cannot be made in its file's text. The message is the cause."""


def edits_of(stored: object) -> tuple[Edit, ...]:
    return Edit.from_json(stored).steps


def shape(sentence: Sentence) -> Shape:
    """What two trees over the same words share if they are the same tree."""
    return [(n.label, n.relation, len(n.daughters), n.start, n.end) for n in sentence.nodes]


@dataclass(eq=False, slots=True)
class _Traced(Node):
    """A node that is known again in every changed copy of its tree."""

    origin: int = 0


def traced(sentence: Sentence) -> Sentence:
    """The tree as it was read, ready for one repair after another."""
    nodes = [
        _Traced(**{f.name: getattr(node, f.name) for f in fields(Node)}, origin=node.index)
        for node in sentence.nodes
    ]
    for node in nodes:
        node.parent = node.parent and nodes[node.parent.index]
        node.daughters = [nodes[daughter.index] for daughter in node.daughters]
    leaves = tuple(nodes[leaf.index] for leaf in sentence.leaves)
    return replace(sentence, nodes=tuple(nodes), leaves=leaves)


@dataclass(frozen=True)
class Steps:
    """Edits that are made in turn. Each finds its node from the phrase that the last returned."""

    edits: tuple[Edit, ...]
    origin: int
    """The occurrence's mother, as an index into the nodes of the tree as it was read."""

    def mother_in(self, sentence: Sentence) -> Node:
        """The sentence must descend from a `traced` one."""
        for node in sentence.nodes:
            if isinstance(node, _Traced) and node.origin == self.origin and node.daughters:
                return node
        raise OutdatedEditError("this repair is outdated: its phrase is gone")

    def applied_to(self, sentence: Sentence) -> Sentence:
        mother = self.mother_in(sentence)
        for edit in self.edits:
            sentence, mother = apply(edit, sentence, mother)
        return sentence

    def is_independent_of(self, other: "Steps", sentence: Sentence) -> bool:
        """Whether each still fits after the other, and their order makes no difference."""
        try:
            one_way = other.applied_to(self.applied_to(sentence))
            return shape(one_way) == shape(self.applied_to(other.applied_to(sentence)))
        except OutdatedEditError:
            return False
