"""Make an edit in a tree, if the tree is still the one that it was made for."""

from treereview.errors import TreereviewError
from treereview.ranking.repairs.draft import Draft
from treereview.ranking.repairs.edit import Edit, Step, full_label, surroundings, with_sisters
from treereview.treebank.sentence import HEAD, Node, Sentence


class OutdatedEditError(TreereviewError):
    """The tree is no longer the one that an edit was made for."""


def target(edit: Edit, sentence: Sentence, mother: Node) -> Node:
    """The node that an edit's first step changes, if the tree is still as the edit expects it."""
    node = _follow(edit, sentence, mother)
    if node is None:
        raise OutdatedEditError("this repair is outdated: the node that it changes is gone")
    under, among = surroundings(node)
    if (under, among) != (edit.under, edit.among):
        raise OutdatedEditError(
            f"this repair is outdated: it expects {edit.under} -> {' '.join(edit.among)},"
            f" but the tree has {under} -> {' '.join(among)}"
        )
    if edit.step.is_dependency != sentence.is_dependency or not _allows(edit, node):
        raise OutdatedEditError(
            f'this repair is outdated: "{edit.step}" cannot be done to {full_label(node)} here'
        )
    return node


def _follow(edit: Edit, sentence: Sentence, mother: Node) -> Node | None:
    node: Node | None = mother
    for _ in range(edit.up):
        if node is None:
            return None
        node = node.parent
    for place in edit.down:
        daughters = node.daughters if node else [sentence.root]
        if place >= len(daughters):
            return None
        node = daughters[place]
    return node


def _allows(edit: Edit, node: Node) -> bool:
    """What the labels alone do not show."""
    if node.relation == HEAD or not edit.has_sound_places():
        return False
    sister = with_sisters(node)[edit.sister]
    match edit.step:
        case Step.RETAG:
            return node.word is not None
        case Step.RELABEL:
            return node.word is None
        case Step.ADD_BRACKET:
            return node.parent is not None
        case Step.REMOVE_BRACKET:
            return node.word is None and node.parent is not None
        case Step.MOVE_UP | Step.ATTACH_UP:
            return node.parent is not None and node.parent.parent is not None
        case Step.MOVE_DOWN:
            return sister.word is None
        case Step.ATTACH_DOWN:
            return sister.relation != HEAD
    return True


def apply(edit: Edit, sentence: Sentence, mother: Node) -> tuple[Sentence, Node]:
    """A changed copy of a sentence, and the phrase to centre its picture on.

    That is the occurrence's mother or, if she is no longer a phrase, the one above her.
    """
    for step in edit.steps:
        sentence, mother = _take_step(step, sentence, mother)
    return sentence, mother


def _take_step(edit: Edit, sentence: Sentence, mother: Node) -> tuple[Sentence, Node]:
    place = target(edit, sentence, mother).index
    draft = Draft(sentence)
    node = draft.nodes[place]
    family = with_sisters(node)
    match edit.step:
        case Step.RETAG | Step.RELABEL | Step.CHANGE_UPOS:
            draft.relabel(node, edit.to)
        case Step.CHANGE_RELATION:
            node.relation = edit.to
        case Step.ADD_BRACKET:
            draft.enclose(family[edit.down[-1] : edit.sister + 1], edit.to)
        case Step.REMOVE_BRACKET:
            draft.dissolve(node)
        case Step.MOVE_UP | Step.ATTACH_UP:
            node.relation = edit.to
            draft.lift(node)
        case Step.MOVE_DOWN | Step.ATTACH_DOWN:
            node.relation = edit.to
            draft.lower(node, family[edit.sister])
    return draft.finish(draft.nodes[mother.index])
