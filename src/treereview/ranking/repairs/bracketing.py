"""The brackets that turn a flat phrase into a parse of its daughters."""

from collections.abc import Callable

from treereview.grammar.parsing.parse import Parse
from treereview.ranking.repairs.applying import apply
from treereview.ranking.repairs.edit import Edit, Step
from treereview.treebank.sentence import Node, Sentence


def bracketing(
    parse: Parse, sentence: Sentence, mother: Node, written: Callable[[str], str]
) -> Edit:
    """Inner brackets come first, so that each step encloses daughters of the mother herself."""
    # For each of her daughters as they now are, the first of the parse's leaves that it covers.
    starts = list(range(len(mother.daughters)))
    edits = []
    for phrase in sorted(parse.phrases[1:], key=lambda phrase: (phrase.end, -phrase.depth)):
        held = [place for place, start in enumerate(starts) if phrase.start <= start < phrase.end]
        first, last = held[0], held[-1]
        label = written(phrase.category)
        edits.append(Edit.of(Step.ADD_BRACKET, mother, mother.daughters[first], label, last))
        sentence, mother = apply(edits[-1], sentence, mother)
        del starts[first + 1 : last + 1]
    return Edit.in_turn(edits)
