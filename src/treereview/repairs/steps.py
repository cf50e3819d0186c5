"""A stored repair as a run of edits: whether two get on, and whether a tree already has one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace

from treereview.repairs.edit import Edit, OutdatedEditError, apply
from treereview.treebank.draft import Draft, Step
from treereview.treebank.sentence import HEAD, Node, Sentence

Shape = list[tuple[str, str, int, int, int]]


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


def is_applied(
    edits: Sequence[Edit], sentence: Sentence, is_occurrence: Callable[[Node], bool]
) -> bool:
    """Whether the edits make this tree of one that has the occurrence."""
    trees = [sentence]
    for edit in reversed(edits):
        trees = [earlier for tree in trees for earlier in _before(edit, tree)]
    for tree in map(traced, trees):
        for mother in filter(is_occurrence, tree.nodes):
            with suppress(OutdatedEditError):
                if shape(Steps(tuple(edits), mother.index).applied_to(tree)) == shape(sentence):
                    return True
    return False


def _before(edit: Edit, sentence: Sentence) -> Iterator[Sentence]:
    """The trees in which a node has the surroundings that the edit expects."""
    if edit.step.is_dependency != sentence.is_dependency:
        return
    for traces in _traces(edit, sentence):
        draft = Draft(sentence)
        node = _take_back(edit, draft, [draft.nodes[trace.index] for trace in traces])
        earlier, _ = draft.finish(draft.nodes[0])
        found = Edit.of(edit.step, node, node)
        if (found.under, found.among, found.down[-1]) == (edit.under, edit.among, edit.down[-1]):
            yield earlier


def _old(edit: Edit) -> tuple[str, str]:
    """The label and the relation that the edit's node had."""
    written = edit.among[edit.down[-1]]
    if not edit.step.is_dependency:
        return written, ""
    label, _, relation = written.rpartition("/")
    return label, relation


def _traces(edit: Edit, sentence: Sentence) -> Iterator[list[Node]]:
    """Wherever the edit may have been made, the nodes that it has left there."""
    label, place = _old(edit)[0], edit.down[-1]
    for node in sentence.nodes:
        mother = node.parent
        match edit.step:
            case Step.RETAG | Step.RELABEL | Step.CHANGE_UPOS if node.label == edit.to:
                yield [node]
            case Step.CHANGE_RELATION if node.relation == edit.to:
                yield [node]
            case Step.ADD_BRACKET if node.label == edit.to and node.daughters and mother:
                yield [node]
            case Step.REMOVE_BRACKET if node.label == edit.under:
                if (freed := len(node.daughters) - len(edit.among) + 1) > 0:
                    yield node.daughters[place : place + freed]
            case Step.MOVE_UP | Step.ATTACH_UP if node.label == label and mother:
                for sister in mother.daughters:
                    if sister is not node and HEAD not in (node.relation, sister.relation):
                        yield [node, sister]
            case Step.MOVE_DOWN | Step.ATTACH_DOWN if node.label == label and mother:
                if mother.parent and len(mother.daughters) > 1 and node.relation != HEAD:
                    yield [node]


def _take_back(edit: Edit, draft: Draft, traces: list[Node]) -> Node:
    """Returns the node that the edit would be made on."""
    node, (label, relation) = traces[0], _old(edit)
    node.relation = relation
    match edit.step:
        case Step.RETAG | Step.RELABEL | Step.CHANGE_UPOS:
            draft.relabel(node, label)
        case Step.ADD_BRACKET:
            first = node.daughters[0]
            draft.dissolve(node)
            return first
        case Step.REMOVE_BRACKET:
            draft.enclose(traces, label)
            return node.parent or node
        case Step.MOVE_UP | Step.ATTACH_UP:
            draft.lower(node, traces[1])
        case Step.MOVE_DOWN | Step.ATTACH_DOWN:
            draft.lift(node)
    return node
