"""From a node to the place that an annotation file records, and back after an edit.

Verdicts on rules and on occurrences are found again in the one way: first the sentence, then the
span among its new words, then the use of the rule there.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from treereview.annotations.model import Place, WordSpan
from treereview.annotations.rewording import Rewording
from treereview.annotations.sentences import Sentences
from treereview.grammar.table import RuleTable
from treereview.treebank.arrays import Ints
from treereview.treebank.columns import last_nodes

Carrier = Callable[[WordSpan], WordSpan]


@dataclass(frozen=True)
class Sighting:
    """What has become of a place. With neither a node nor a doubt, its occurrence is gone."""

    node: int | None = None
    doubted: tuple[int, ...] = ()
    """The occurrences that it may be, if none surely is."""
    spans: tuple[tuple[int, WordSpan], ...] = ()
    """Each tree that may be its sentence, with where its words are there."""
    is_sure_of_tree: bool = False

    @property
    def tree(self) -> int | None:
        return self.spans[0][0] if self.is_sure_of_tree else None


def overlap(one: WordSpan, other: WordSpan) -> bool:
    """A phrase with no overt word overlaps those that it touches.

    >>> overlap((0, 2), (1, 3)), overlap((0, 2), (2, 3)), overlap((0, 2), (2, 2))
    (True, False, True)
    """
    shared = min(one[1], other[1]) - max(one[0], other[0])
    return shared > 0 or (shared == 0 and (one[0] == one[1] or other[0] == other[1]))


class Places:
    def __init__(self, table: RuleTable) -> None:
        self.table, self.treebank = table, table.treebank
        self.sentences = Sentences(table)
        self.spans: Callable[[int], list[WordSpan]] = lru_cache(16)(self._spans)
        """For each node of a tree, its slice of the overt words."""
        self._trees_with: Callable[[int], Ints] = lru_cache(16)(self._trees_of)

    def span(self, node: int) -> WordSpan:
        tree = self.treebank.tree_of(node)
        return self.spans(tree)[node - int(self.treebank.tree_start[tree])]

    def file_and_digest(self, node: int) -> tuple[str, str]:
        tree = self.treebank.tree_of(node)
        return self.treebank.files[self.treebank.tree_file[tree]].name, self.sentences.digest(tree)

    def is_unmoved(self, rule: int, seen: tuple[Place, ...]) -> bool:
        """Whether a rule is in the very sentences that it was seen in. This is quick to tell."""
        nodes, then = self.table.occurrences(rule), [(each.file, each.sentence) for each in seen]
        return len(nodes) == len(seen) and sorted(then) == sorted(
            map(self.file_and_digest, nodes.tolist())
        )

    def stands_as_it_did(self, rule: int, place: Place) -> bool:
        """Whether the tree on a place's line has its words and its rule."""
        tree = self.sentences.on_its_line(place)
        if tree is None:
            return False
        first, end = self.treebank.tree_start[tree : tree + 2].tolist()
        return rule in self.table.node_rule[first:end]

    def place(self, node: int) -> Place:
        treebank, rule = self.treebank, int(self.table.node_rule[node])
        tree = treebank.tree_of(node)
        uses = self.uses(rule, tree)
        own = uses.pop(node)
        overlapping = tuple(span for span in uses.values() if overlap(span, own))
        nth = sum(span == own and other < node for other, span in uses.items())
        return replace(self.in_tree(tree, own, overlapping, self._trees_with(rule).data), nth=nth)

    def in_tree(
        self, tree: int, span: WordSpan, overlapping: tuple[WordSpan, ...], rivals: Sequence[int]
    ) -> Place:
        """Some words of a tree. `rivals` are the trees that it will have to be told from."""
        treebank, context = self.treebank, self.sentences.context(tree, rivals)
        file, digest = self.file_and_digest(int(treebank.tree_start[tree]))
        return Place(
            file,
            int(treebank.columns.line[tree]),
            digest,
            span,
            treebank.columns.names[tree],
            copy=self.sentences.copy(tree),
            words=" ".join(self.sentences.words(tree)),
            context=replace(context, overlapping=overlapping),
        )

    def find(self, place: Place, rule: int) -> Sighting:
        """`rule` is negative if the treebank no longer has it."""
        match = self.sentences.find(place, self._trees_with(rule))
        if match.tree is not None:
            return self._within(match.tree, place, rule)
        if not place.words:  # The span cannot be carried over.
            uses = (node for tree in match.doubted for node in self.uses(rule, tree))
            return Sighting(doubted=tuple(uses))
        each = [self._within(tree, place, rule) for tree in match.doubted]
        nodes = (node for seen in each for node in (seen.node, *seen.doubted) if node is not None)
        return Sighting(doubted=tuple(nodes), spans=tuple(seen.spans[0] for seen in each))

    def uses(self, rule: int, tree: int) -> dict[int, WordSpan]:
        """The occurrences of a rule in one tree."""
        first, end = self.treebank.tree_start[tree : tree + 2].tolist()
        nodes = np.flatnonzero(self.table.node_rule[first:end] == rule).tolist()
        return {first + node: self.spans(tree)[node] for node in nodes if rule >= 0}

    def carrier(self, place: Place, tree: int) -> Carrier | None:
        """What takes a place's spans over to a tree, if that has other words."""
        words = self.sentences.words(tree)
        # Without a context, the same text only seems to be cut otherwise if a word has a space.
        is_comparable = place.context or self.sentences.digest(tree) != place.sentence
        if place.words and is_comparable and words != place.tokens:
            return Rewording(place.tokens, words).carried
        return None

    def _within(self, tree: int, place: Place, rule: int) -> Sighting:
        span, others = place.span, list(place.context.overlapping if place.context else ())
        if carried := self.carrier(place, tree):
            span, *others = map(carried, (span, *others))
        found = Sighting(spans=((tree, span),), is_sure_of_tree=True)
        near = {node: own for node, own in self.uses(rule, tree).items() if overlap(own, span)}
        exact = [node for node, own in near.items() if own == span]
        if 0 <= place.nth < len(exact) and len(exact) > others.count(span):
            return replace(found, node=exact[place.nth])
        # The phrase may have grown or shrunk. The uses that overlapped it then are not it.
        for node, own in list(near.items()):
            if own in others and own != span:
                others.remove(own)
                del near[node]
        if place.context and len(near) == 1 and not others:
            return replace(found, node=next(iter(near)))
        return replace(found, doubted=tuple(near))

    def _trees_of(self, rule: int) -> Ints:
        nodes = self.table.occurrences(rule) if rule >= 0 else np.empty(0, np.int32)
        return self.treebank.trees_of(nodes)

    def _spans(self, tree: int) -> list[WordSpan]:
        nodes = slice(*self.treebank.tree_start[tree : tree + 2].tolist())
        columns, is_overt = self.treebank.columns, self.table.is_overt[nodes]
        if columns.shift[nodes].any():  # Branches cross.
            sentence = self.treebank.sentence(tree)
            overt = [leaf.start for leaf in sentence.leaves if is_overt[leaf.index]]
            return [
                (bisect_left(overt, n.start), bisect_left(overt, n.end)) for n in sentence.nodes
            ]
        before: Ints = np.append(0, np.cumsum(is_overt))
        ends = before[last_nodes(columns.depth[nodes]) + 1]
        return list(zip(before[:-1].tolist(), ends.tolist(), strict=True))
