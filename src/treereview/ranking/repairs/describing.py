"""An edit in a few plain words."""

from collections.abc import Sequence

from treereview.ranking.repairs.draft import head_word
from treereview.ranking.repairs.edit import Edit, Step
from treereview.treebank.escapes import unescaped
from treereview.treebank.sentence import Node
from treereview.wording import counted, listed

_WORDS = 4


def describe(edit: Edit, node: Node) -> str:
    """`node` is the edit's target. Labels stand between backticks."""
    if all(_brackets_daughters(step) for step in edit.steps):
        return _brackets(edit, node)
    rest = f", and {counted(len(edit.then), 'more step')}" if edit.then else ""
    return _first_step(edit, node) + rest


def _brackets_daughters(step: Edit) -> bool:
    return step.step is Step.ADD_BRACKET and step.up == 0 and len(step.down) == 1


def _brackets(edit: Edit, node: Node) -> str:
    # For each daughter as the steps go on, those of the tree as it was that she holds.
    held, parts = [[daughter] for daughter in (node.parent or node).daughters], []
    for step in edit.steps:
        places = slice(step.down[0], step.sister + 1)
        enclosed = [daughter for some in held[places] for daughter in some]
        held[places] = [enclosed]
        parts.append(f"{_words(enclosed)} as `{step.to}`")
    return f"bracket {listed(parts)}"


def _first_step(edit: Edit, node: Node) -> str:
    new = f"`{edit.to}`"
    if edit.step in (Step.RETAG, Step.CHANGE_UPOS):
        return f"retag {_named(node)} as {new}"
    if edit.step is Step.RELABEL:
        return f"relabel {_named(node)} as {new}"
    if edit.step is Step.CHANGE_RELATION:
        return f"change {_named(node)} from `{node.relation}` to {new}"
    mother = node.parent or node
    relation = f" as {new}" * (edit.to != node.relation)
    match edit.step:
        case Step.ADD_BRACKET:
            return f"bracket {_words(mother.daughters[edit.down[-1] : edit.sister + 1])} as {new}"
        case Step.REMOVE_BRACKET:
            return f"remove the `{node.label}` bracket around {_words([node])}"
        case Step.MOVE_UP:
            return f"move {_named(node)} up out of `{mother.label}`"
        case Step.MOVE_DOWN:
            return f"move {_named(node)} down into {_named(mother.daughters[edit.sister])}"
    head = mother.daughters[edit.sister] if edit.step is Step.ATTACH_DOWN else mother.parent
    if head is None or not head.label:
        return f"attach {_named(node)} to the root{relation}"
    return f"attach {_named(node)} to {_named(head)}{relation}"


def _named(node: Node) -> str:
    word = head_word(node)
    return f"`{node.label}` {_words([node])}" if word.word is None else _words([word])


def _words(nodes: Sequence[Node]) -> str:
    words = [unescaped(leaf.word) for node in nodes for leaf in node.leaves() if leaf.word]
    return '"' + " ".join(words if len(words) <= _WORDS else [*words[:2], "...", words[-1]]) + '"'
