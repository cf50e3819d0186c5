"""Tell whether a tree already has a repair, by taking it back and making it again."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from treereview.ranking.repairs.applying import OutdatedEditError
from treereview.ranking.repairs.draft import Draft
from treereview.ranking.repairs.edit import Edit, Step
from treereview.review.mending.steps import Steps, shape, traced
from treereview.treebank.sentence import HEAD, Node, Sentence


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
