"""The accepted repairs of an annotation file, as they bear on the treebank today."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Judgement, Place, Verdict
from treereview.repairs.edit import Edit, MalformedEditError, OutdatedEditError
from treereview.repairs.steps import Steps, edits_of, is_applied, traced
from treereview.treebank.draft import Step
from treereview.treebank.inputs.passed_over import from_printable
from treereview.treebank.labels import Notation
from treereview.treebank.sentence import Node
from treereview.treebank.treebank import Problem

UNCERTAIN = "cannot tell whether this was fixed"
_RELABELLING = (Step.RETAG, Step.RELABEL, Step.CHANGE_RELATION)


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

    def __iter__(self) -> Iterator[Pending | Outcome]:
        """Each repair whose occurrence is still held to be an error."""
        occurrences = self._ledger.store.occurrences
        rules = sorted(occurrences)
        for rule, number in zip(
            rules, self._ledger.table.grammar.find(rules).tolist(), strict=True
        ):
            for judgement in occurrences[rule]:
                if judgement.repair and judgement.place:
                    node = self._ledger.node_at(number, judgement.place)
                    if self._counts(judgement, number, node):
                        yield self.examine(judgement, judgement.place)

    def is_mended(self, judgement: Judgement) -> bool:
        """Whether an occurrence has had its repair, even if that left its rule as it was."""
        if not judgement.repair or not judgement.place:
            return False
        found = self.examine(judgement, judgement.place)
        return isinstance(found, Outcome) and found.fate is Fate.ALREADY_APPLIED

    def relabelled(self, judgement: Judgement) -> set[str]:
        """The categories that a repair says are wrong, as daughters of a rule."""
        try:
            edits = edits_of(judgement.repair)
        except MalformedEditError:
            return set()
        notation, labels = self._treebank.notation, self._ledger.table.labels
        written = [e.among[e.down[-1]] for e in edits if e.step in _RELABELLING]
        if notation is Notation.DEPENDENCY:
            written = ["\t".join(label.rsplit("/", 1)) for label in written]
        return {notation.daughter(label, labels) for label in written}

    def examine(self, judgement: Judgement, place: Place) -> Pending | Outcome:
        treebank, ledger = self._treebank, self._ledger
        seen = ledger.sighting(int(ledger.table.grammar.find([judgement.rule])[0]), place)
        tree, node = seen.tree, seen.node
        file, line = treebank.inputs.address(from_printable(place.file)), place.line
        if tree is not None:
            file, line = treebank.address(treebank.tree_file[tree]), treebank.columns.line[tree]

        def outcome(fate: Fate, cause: str) -> Outcome:
            return Outcome(fate, Problem(file, int(line), f"{judgement.rule}: {cause}"))

        try:
            edits = edits_of(judgement.repair)
        except MalformedEditError as error:
            return outcome(Fate.LEFT_OUT, str(error))
        mother = judgement.rule.mother
        is_as_it_was = node is not None and ledger.places.span(node) == seen.spans[0][1]
        # A phrase that has grown or shrunk may have done so by this very repair.
        spans = () if is_as_it_was or (seen.doubted and tree is None) else seen.spans
        if any(self._has(edits, likely, mother, span) for likely, span in spans):
            return outcome(Fate.ALREADY_APPLIED, "this repair is already applied")
        if seen.doubted:
            return outcome(Fate.LEFT_OUT, f"{UNCERTAIN}, so its repair is not applied")
        if tree is None:
            return outcome(Fate.LEFT_OUT, "this repair is outdated: its tree is gone or damaged")
        if node is None:
            cause = "this repair is outdated: the tree no longer has its occurrence"
            return outcome(Fate.LEFT_OUT, cause)
        steps = Steps(edits, node - int(treebank.tree_start[tree]))
        try:
            steps.applied_to(traced(treebank.sentence(tree)))
        except OutdatedEditError as error:
            if self._has(edits, tree, mother, ledger.places.span(node)):
                return outcome(Fate.ALREADY_APPLIED, "this repair is already applied")
            return outcome(Fate.LEFT_OUT, str(error))
        return Pending(judgement, tree, steps, file, int(line))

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
