"""The accepted repairs of an annotation file, as they bear on the treebank today."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Judgement, Place, Verdict, digest
from treereview.repairs.edit import Edit, MalformedEditError, OutdatedEditError
from treereview.repairs.steps import Steps, edits_of, is_applied, traced
from treereview.treebank.inputs.passed_over import from_printable
from treereview.treebank.sentence import Node
from treereview.treebank.treebank import Problem


class Fate(Enum):
    PATCHED = auto()
    ALREADY_APPLIED = auto()
    LEFT_OUT = auto()


@dataclass(frozen=True)
class Outcome:
    fate: Fate
    remark: Problem
    """Its message is empty for a repair that is in the patch."""


@dataclass(frozen=True)
class Pending:
    """A repair that fits its tree, and is yet to be made."""

    judgement: Judgement
    tree: int
    steps: Steps
    file: str
    line: int

    def ends(self, fate: Fate, cause: str = "") -> Outcome:
        return Outcome(
            fate, Problem(self.file, self.line, cause and f"{self.judgement.rule}: {cause}")
        )


class Accepted:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._treebank = ledger.table.treebank
        self._sentences: dict[int, dict[str, list[int]]] = {}

    def __iter__(self) -> Iterator[Pending | Outcome]:
        """Each repair whose occurrence is still held to be an error."""
        occurrences = self._ledger.store.occurrences
        rules = sorted(occurrences)
        for rule, number in zip(
            rules, self._ledger.table.grammar.find(rules).tolist(), strict=True
        ):
            for judgement in occurrences[rule]:
                if judgement.repair and judgement.place:
                    node = self._ledger.node_at(number, judgement.place) if number >= 0 else None
                    if self._counts(judgement, number, node):
                        yield self.examine(judgement, judgement.place, node)

    def is_mended(self, judgement: Judgement, node: int) -> bool:
        """Whether an occurrence has had its repair, though that left its rule as it was."""
        if not judgement.repair or not judgement.place:
            return False
        found = self.examine(judgement, judgement.place, node)
        return isinstance(found, Outcome) and found.fate is Fate.ALREADY_APPLIED

    def examine(self, judgement: Judgement, place: Place, node: int | None) -> Pending | Outcome:
        """`node` is where the ledger finds the occurrence."""
        treebank = self._treebank
        tree = None if node is None else treebank.tree_of(node)
        if tree is None or treebank.files[treebank.tree_file[tree]].name != place.file:
            # If the sentence is still in its own file, one in another is only its twin.
            own = self._tree_of(place)
            tree, node = (tree, node) if own in (None, tree) else (own, None)
        file, line = treebank.inputs.address(from_printable(place.file)), place.line
        if tree is not None:
            file, line = treebank.address(treebank.tree_file[tree]), treebank.columns.line[tree]

        def outcome(fate: Fate, cause: str) -> Outcome:
            return Outcome(fate, Problem(file, int(line), f"{judgement.rule}: {cause}"))

        try:
            edits = edits_of(judgement.repair)
        except MalformedEditError as error:
            return outcome(Fate.LEFT_OUT, str(error))
        if tree is None:
            return outcome(Fate.LEFT_OUT, "this repair is outdated: its tree is gone or damaged")
        cause = "this repair is outdated: the tree no longer has its occurrence"
        if node is not None:
            steps = Steps(edits, node - int(treebank.tree_start[tree]))
            try:
                steps.applied_to(traced(treebank.sentence(tree)))
                return Pending(judgement, tree, steps, file, int(line))
            except OutdatedEditError as error:
                cause = str(error)
        if self._has(edits, tree, judgement.rule.mother, place.span):
            return outcome(Fate.ALREADY_APPLIED, "this repair is already applied")
        return outcome(Fate.LEFT_OUT, cause)

    def _counts(self, judgement: Judgement, rule: int, node: int | None) -> bool:
        if node is None:
            on_rule = self._ledger.store.rules.get(judgement.rule)
            return (judgement.verdict or (on_rule and on_rule.verdict)) is Verdict.ERROR
        standing = self._ledger.standing(rule)
        return standing.own[node] is judgement and standing.verdict_at(node) is Verdict.ERROR

    def _has(self, edits: tuple[Edit, ...], tree: int, mother: str, span: tuple[int, int]) -> bool:
        table, sentence = self._ledger.table, self._treebank.sentence(tree)
        is_overt = table.is_overt[self._treebank.tree_start[tree] :]
        overt = [leaf.start for leaf in sentence.leaves if is_overt[leaf.index]]

        def is_occurrence(node: Node) -> bool:
            category = self._treebank.notation.category(node.label, table.labels)
            covered = bisect_left(overt, node.start), bisect_left(overt, node.end)
            return covered == span and mother in (category, node.label)

        return is_applied(edits, sentence, is_occurrence)

    def _tree_of(self, place: Place) -> int | None:
        """The tree of a recorded sentence: in its file or, if that was renamed, in any."""
        treebank = self._treebank
        own = treebank.file_number.get(place.file)
        for file in range(len(treebank.files)) if own is None else [own]:
            alike = self._sentences_of(file).get(place.sentence, [])
            named = [t for t in alike if place.id and treebank.columns.names[t] == place.id]
            if found := (named if len(named) == 1 else alike[place.copy :]):
                return found[0]
        # A word of the sentence may have been mended.
        in_file = np.flatnonzero(treebank.tree_file == own).tolist() if place.id else []
        named = [tree for tree in in_file if treebank.columns.names[tree] == place.id]
        return named[0] if len(named) == 1 else None

    def _sentences_of(self, file: int) -> dict[str, list[int]]:
        if file not in self._sentences:
            trees = self._sentences[file] = {}
            for tree in np.flatnonzero(self._treebank.tree_file == file).tolist():
                trees.setdefault(digest(self._ledger.places.words(tree)), []).append(tree)
        return self._sentences[file]
