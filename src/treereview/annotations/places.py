"""From a node to the place that an annotation file records, and back after an edit."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from treereview.annotations.model import Place, digest
from treereview.grammar.table import RuleTable
from treereview.treebank.arrays import Ints
from treereview.treebank.sentence import Node, Sentence

_REWORDED = 0.7
"""The share of its words that a sentence must keep to be the same sentence."""
_NEARBY = 200


class Places:
    """Only overt words count, so adding or dropping an empty element moves no place."""

    def __init__(self, table: RuleTable) -> None:
        self.table = table
        self.treebank = table.treebank
        self._digests: dict[int, str] = {}

    def words(self, tree: int) -> list[str]:
        columns = self.treebank.columns
        nodes = slice(*self.treebank.tree_start[tree : tree + 2].tolist())
        if columns.shift[nodes].any():
            return [leaf.word or "" for leaf in self._overt(tree, self.treebank.sentence(tree))]
        return [columns.words[w] for w in columns.word[nodes][self.table.is_overt[nodes]].tolist()]

    def place(self, node: int) -> Place:
        tree = self.treebank.tree_of(node)
        first = int(self.treebank.tree_start[tree])
        sentence = self.treebank.sentence(tree)
        overt = self._overt(tree, sentence)
        positions = [leaf.start for leaf in overt]

        def span(of: int) -> tuple[int, int]:
            ends = sentence.nodes[of].start, sentence.nodes[of].end
            start, end = np.searchsorted(positions, ends).tolist()
            return start, end

        own = span(node - first)
        earlier = np.flatnonzero(self.table.node_rule[first:node] == self.table.node_rule[node])
        return Place(
            sentence.file,
            sentence.line,
            digest([leaf.word or "" for leaf in overt]),
            own,
            sentence.name,
            copy=self._copy(tree),
            nth=sum(span(other) == own for other in earlier.tolist()),
        )

    def same(self, recorded: Place, place: Place) -> int:
        """How surely two places of one rule are one occurrence: 0 is not at all, 3 is fully."""
        if (recorded.span, recorded.nth) != (place.span, place.nth):
            return 0
        same_words = recorded.sentence == place.sentence
        same_id = bool(place.id) and recorded.id == place.id
        if recorded.file == place.file:
            if same_words and (same_id or recorded.copy == place.copy):
                return 2 + same_id
            return int(same_id)  # A word of the sentence was mended.
        if same_words and same_id:
            return 1
        # The file was renamed, or the tree was moved to another.
        return int(same_words and recorded.copy == place.copy and not self._still_holds(recorded))

    def find(self, recorded: Place, nodes: Ints) -> int | None:
        """The node, among a rule's occurrences, that a recorded place now is."""
        trees = self.treebank.trees_of(nodes)
        file = self.treebank.file_number.get(recorded.file, -1)
        in_file = self.treebank.tree_file[trees] == file
        on_line = in_file & (self.treebank.columns.line[trees] == recorded.line)
        names = self.treebank.columns.names
        # The old line is the quickest to try, but a copy of the sentence may have moved there.
        for likely, enough in ((on_line, 2 + bool(recorded.id)), (in_file, 1), (~in_file, 1)):
            sureness: dict[int, int] = {
                node: self.same(recorded, self.place(node))
                for node, tree in zip(nodes[likely].tolist(), trees[likely].tolist(), strict=True)
                if (recorded.id and names[tree] == recorded.id)
                or self._digest(tree) == recorded.sentence
            }
            if max(sureness.values(), default=0) >= enough:
                return max(sureness, key=sureness.__getitem__)
        return None

    def find_reworded(self, recorded: Place, words: Sequence[str], nodes: Ints) -> int | None:
        """The occurrence that a place now is, if a few words of its sentence were changed."""
        from rapidfuzz.distance import Indel

        treebank = self.treebank
        nodes = nodes[treebank.file_of(nodes) == treebank.file_number.get(recorded.file, -1)]
        trees = treebank.trees_of(nodes)
        nearest = np.argsort(abs(treebank.columns.line[trees] - recorded.line), kind="stable")
        found = []
        for node, tree in zip(
            nodes[nearest[:_NEARBY]].tolist(), trees[nearest].tolist(), strict=False
        ):
            now = self.words(tree)
            is_named_so = treebank.columns.names[tree] == recorded.id
            if is_named_so and _REWORDED <= Indel.normalized_similarity(words, now) < 1:
                span, edits = self.place(node).span, Indel.distance(words, now)
                moved = max(abs(new - old) for new, old in zip(span, recorded.span, strict=True))
                kept = Indel.normalized_similarity(words[slice(*recorded.span)], now[slice(*span)])
                if moved == 0 or (moved <= edits and kept >= 0.5):
                    found.append((edits, -kept, moved, node))
        return min(found)[-1] if found and not self._still_holds(recorded) else None

    def not_among(self, seen: Sequence[Place], nodes: Ints) -> list[int]:
        """Those of a rule's occurrences that are in other sentences than the places seen."""
        trees = self.treebank.trees_of(nodes).tolist()
        if Counter(map(self._digest, trees)) <= Counter(place.sentence for place in seen):
            return []
        new = {node: self.place(node) for node in nodes.tolist()}
        left = list(seen)
        for alike in (self.same, lambda old, place: old.sentence == place.sentence):
            for node, place in list(new.items()):
                if match := next((old for old in left if alike(old, place)), None):
                    left.remove(match)
                    del new[node]
        return list(new)

    def _digest(self, tree: int) -> str:
        if tree not in self._digests:
            self._digests[tree] = digest(self.words(tree))
        return self._digests[tree]

    def _still_holds(self, recorded: Place) -> bool:
        file = self.treebank.file_number.get(recorded.file, -1)
        trees = np.flatnonzero(self.treebank.tree_file == file).tolist()
        return any(self._digest(tree) == recorded.sentence for tree in trees)

    def _overt(self, tree: int, sentence: Sentence) -> list[Node]:
        is_overt = self.table.is_overt[self.treebank.tree_start[tree] :]
        return [leaf for leaf in sentence.leaves if is_overt[leaf.index]]

    def _copy(self, tree: int) -> int:
        """How many earlier sentences of the same file have the same words."""
        first = np.searchsorted(self.treebank.tree_file, self.treebank.tree_file[tree])
        keys = self.table.sentence_keys
        return int(np.count_nonzero(keys[first:tree] == keys[tree]))
