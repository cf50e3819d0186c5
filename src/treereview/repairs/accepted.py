"""The accepted repairs of an annotation file, as they bear on the treebank today."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from treereview.annotations.ledger import Ledger
from treereview.annotations.loci import Respect, repairs_own_node, resizes_own_node
from treereview.annotations.model import Judgement, Place, Verdict, WordSpan
from treereview.annotations.places import Sighting, overlap
from treereview.grammar.locus import Locus
from treereview.repairs.edit import Edit, MalformedEditError, OutdatedEditError
from treereview.repairs.steps import (
    WITH_SISTER,
    Steps,
    aimed,
    edits_of,
    is_applied,
    old_labels,
    traced,
)
from treereview.treebank.draft import Step, with_sisters
from treereview.treebank.inputs.passed_over import from_printable
from treereview.treebank.labels import Notation
from treereview.treebank.sentence import Node
from treereview.treebank.treebank import Problem

UNCERTAIN = "cannot tell whether this was fixed"
_RELABELLING = (Step.RETAG, Step.RELABEL, Step.CHANGE_RELATION)
_RENAMING = (*_RELABELLING, Step.CHANGE_UPOS)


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

    subject: str
    """What a message calls it."""
    tree: int
    steps: Steps
    file: str
    line: int

    def ends(self, fate: Fate, cause: str = "") -> Outcome:
        return Outcome(fate, Problem(self.file, self.line, cause and f"{self.subject}: {cause}"))


@dataclass(frozen=True)
class _Unmade:
    """Why a repair is not to be made."""

    fate: Fate
    cause: str


_APPLIED = _Unmade(Fate.ALREADY_APPLIED, "this repair is already applied")
_DOUBTED = _Unmade(Fate.LEFT_OUT, f"{UNCERTAIN}, so its repair is not applied")


def _outdated(cause: str) -> _Unmade:
    return _Unmade(Fate.LEFT_OUT, f"this repair is outdated: {cause}")


_NO_TREE = _outdated("its tree is gone or damaged")


class Accepted:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._treebank = ledger.table.treebank

    def __iter__(self) -> Iterator[Pending | Outcome]:
        """Each repair whose occurrence or locus is still held to be an error."""
        occurrences = self._ledger.store.occurrences
        rules = sorted(occurrences)
        for rule, number in zip(
            rules, self._ledger.table.grammar.find(rules).tolist(), strict=True
        ):
            for judgement in occurrences[rule]:
                if judgement.repair and judgement.place and not judgement.locus:
                    node = self._ledger.node_at(number, judgement.place)
                    if self._counts(judgement, number, node):
                        yield self.examine(judgement, judgement.place)
        for judgement, _ in self._ledger.locus_entries():
            if judgement.repair and judgement.place and judgement.verdict is Verdict.ERROR:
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
        rule = int(ledger.table.grammar.find([judgement.rule])[0])
        seen = None if place.locus else ledger.sighting(rule, place)
        tree = (seen or ledger.locus_sighting(place)).tree
        file, line = treebank.inputs.address(from_printable(place.file)), place.line
        if tree is not None:
            file, line = treebank.address(treebank.tree_file[tree]), treebank.columns.line[tree]
        try:
            edits = edits_of(judgement.repair)
            found = (
                self._on_occurrence(judgement, edits, seen)
                if seen
                else self._on_locus(judgement, edits, place)
            )
        except (MalformedEditError, OutdatedEditError) as error:
            found = _Unmade(Fate.LEFT_OUT, str(error))
        if isinstance(found, _Unmade):
            remark = Problem(file, int(line), f"{judgement.subject}: {found.cause}")
            return Outcome(found.fate, remark)
        assert tree is not None
        return Pending(judgement.subject, tree, found, file, int(line))

    def _on_occurrence(
        self, judgement: Judgement, edits: tuple[Edit, ...], seen: Sighting
    ) -> Steps | _Unmade:
        treebank, places = self._treebank, self._ledger.places
        tree, node, mother = seen.tree, seen.node, judgement.rule.mother
        is_as_it_was = node is not None and places.span(node) == seen.spans[0][1]
        # A phrase that has grown or shrunk may have done so by this very repair.
        spans = () if is_as_it_was or (seen.doubted and tree is None) else seen.spans
        if any(self._has(edits, likely, mother, span.__eq__) for likely, span in spans):
            return _APPLIED
        if seen.doubted:
            return _DOUBTED
        if tree is None:
            return _NO_TREE
        if node is None:
            return _outdated("the tree no longer has its occurrence")
        steps = Steps(edits, node - int(treebank.tree_start[tree]))
        try:
            steps.applied_to(traced(treebank.sentence(tree)))
        except OutdatedEditError:
            if self._has(edits, tree, mother, places.span(node).__eq__):
                return _APPLIED
            raise
        return steps

    def _on_locus(
        self, judgement: Judgement, edits: tuple[Edit, ...], place: Place
    ) -> Steps | _Unmade:
        ledger, tree = self._ledger, self._ledger.locus_sighting(place).tree
        if tree is None:
            return _DOUBTED if ledger.doubted(judgement) else _NO_TREE
        locus, is_own = ledger.locus_of(judgement), repairs_own_node(judgement)
        cause = _outdated("its node has changed in another way")
        if locus:
            try:
                return self._refitted(edits, locus, is_own)
            except OutdatedEditError as error:
                cause = _Unmade(Fate.LEFT_OUT, str(error))
        elif ledger.doubted(judgement):
            cause = _DOUBTED
        elif self._shows(judgement, edits[0], place, tree):
            return _APPLIED
        # What a repair of another node has done, this node does not show.
        near = partial(overlap, place.span)
        is_made = not is_own and self._has(edits, tree, judgement.rule.mother, near)
        return _APPLIED if is_made else cause

    def _refitted(self, edits: tuple[Edit, ...], locus: Locus, is_own: bool) -> Steps | _Unmade:
        """A repair, with its first step aimed past what has been mended around it since."""
        table, (edit, *rest) = self._ledger.table, edits
        sentence, run = locus.nodes(table)
        mother = sentence.nodes[run[0].index + locus.occurrence(table) - locus.node]
        sisters, place = with_sisters(run[0]), edit.down[-1]
        path = edit.up, edit.down[:-1]
        is_below = path == (int(mother is run[0]), (sisters.index(run[0]),))
        if is_below and not is_own:
            sisters = run[0].daughters
        is_in_place = len(sisters) == len(edit.among) and (is_own or is_below or path == (0, ()))
        node: Node | None = None
        if is_own and (locus.is_missing_bracket or edit.step not in WITH_SISTER):
            node, other = run[0], run[-1]
        elif is_in_place and not (is_own and sisters[place] is not run[0]):
            node, other = sisters[place], sisters[edit.sister]
            if not rest and edit.step in _RENAMING and _is_named(node, edit):
                return _APPLIED
        # A new label is written with the indices that the old one had.
        is_strict = not is_own or edit.step in (Step.RETAG, Step.RELABEL)
        if node and not (is_strict and node.label != old_labels(edit)[0]):
            edit = aimed(edit, mother, node, other)
        return Steps((edit, *rest), mother.index).pinned(traced(sentence))

    def _shows(self, judgement: Judgement, edit: Edit, place: Place, tree: int) -> bool:
        """Whether a node that has changed, or is gone, is as the first step would leave it."""
        seen = self._ledger.locus_sighting(place)
        if not repairs_own_node(judgement):
            return resizes_own_node(judgement) and Respect.EXTENT in seen.changes
        if edit.step not in _RENAMING:
            is_of_bracket = edit.step in (Step.ADD_BRACKET, Step.REMOVE_BRACKET)
            return is_of_bracket or Respect.MOTHER in seen.changes
        if seen.locus:
            return _is_named(self._treebank.node(seen.locus.node)[1], edit)
        nodes = zip(
            self._treebank.sentence(tree).nodes, self._ledger.places.spans(tree), strict=True
        )
        return any(_is_named(node, edit) and overlap(span, place.span) for node, span in nodes)

    def _counts(self, judgement: Judgement, rule: int, node: int | None) -> bool:
        if node is None:
            on_rule = self._ledger.store.rules.get(judgement.rule)
            return (judgement.verdict or (on_rule and on_rule.verdict)) is Verdict.ERROR
        standing = self._ledger.standing(rule)
        return standing.own[node] is judgement and standing.verdict_at(node) is Verdict.ERROR

    def _has(
        self, edits: tuple[Edit, ...], tree: int, mother: str, fits: Callable[[WordSpan], bool]
    ) -> bool:
        table, sentence = self._ledger.table, self._treebank.sentence(tree)
        is_overt = table.is_overt[self._treebank.tree_start[tree] :]
        overt = [leaf.start for leaf in sentence.leaves if is_overt[leaf.index]]

        def is_occurrence(node: Node) -> bool:
            category = self._treebank.notation.category(node.label, table.labels)
            covered = bisect_left(overt, node.start), bisect_left(overt, node.end)
            return fits(covered) and mother in (category, node.label)

        return is_applied(edits, sentence, is_occurrence)


def _is_named(node: Node, edit: Edit) -> bool:
    return edit.to == (node.relation if edit.step is Step.CHANGE_RELATION else node.label)
