"""What a parsed sentence has, as section 4.2 and section 5 of the paper define it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from treereview.grammar.fragments.forest import Forest, Tree
from treereview.grammar.fragments.fragment import Fragment, Step
from treereview.grammar.fragments.matching import Matcher
from treereview.grammaticality.settings import FeatureSet


class Item(NamedTuple):
    """A word, a tag, or a bigram, in which "" is the edge of the sentence."""

    kind: str
    texts: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.kind} {' '.join(text or '#' for text in self.texts)}"


Feature = Fragment | Item


class CommonFragments:
    """Says which of some fragments each tree has, however often."""

    def __init__(self, fragments: Sequence[Fragment]) -> None:
        self._fragments, self._matcher = fragments, Matcher(fragments)

    def among(self, trees: Sequence[Tree]) -> list[set[Feature]]:
        forest = Forest.of_trees(trees)
        found: list[set[Feature]] = [set() for _ in trees]
        for grove in forest.groves():
            for roots, numbers in self._matcher.find(grove):
                for tree, number in zip(
                    forest.tree_of(roots).tolist(), numbers.tolist(), strict=True
                ):
                    found[tree].add(self._fragments[number])
        return found


def features_of(tree: Tree, common: set[Feature], wanted: FeatureSet) -> set[Feature]:
    """`common` are the counted fragments that the tree has."""
    match wanted:
        case FeatureSet.BIGRAM:
            words = ["", *(word for _, _, word in tree if word is not None), ""]
            return {Item("bigram", pair) for pair in pairwise(words)}
        case FeatureSet.CFG:
            return _rules(tree)
        case FeatureSet.COUNT:
            return common
        case FeatureSet.COUNT_LEX:
            leaves = [(tag, word) for _, tag, word in tree if word is not None]
            tags = {Item("tag", (tag,)) for tag, _ in leaves}
            return common | tags | {Item("word", (word,)) for _, word in leaves}
        case FeatureSet.COUNT_CFG:
            return common | _rules(tree)


def _rules(tree: Tree) -> set[Feature]:
    """Each as a fragment of one rule. A tag over its word is one."""
    rules: set[Feature] = set()
    below: dict[int, list[str]] = {}
    for depth, category, word in reversed(tree):
        daughters = tuple(reversed(below.pop(depth + 1, [])))
        rules.add(Fragment((Step(0, 0, category, daughters, word),)))
        below.setdefault(depth, []).append(category)
    return rules
