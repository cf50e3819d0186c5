"""The errors that were judged, and that the treebank no longer has."""

from collections import Counter
from collections.abc import Container
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Judgement, Place, Verdict, digest
from treereview.errors import TreebankError
from treereview.treebank.sentence import HEAD

if TYPE_CHECKING:
    from treereview.repairs.accepted import Accepted


def fixed_errors(ledger: Ledger) -> list[Judgement]:
    """The error verdicts, on rules or on occurrences, whose occurrences no longer occur.

    An occurrence that has had its accepted repair is fixed, even if its rule is the same.
    One that may be in a damaged tree is not: it is only out of sight.
    """
    store = ledger.store
    singles = (single for group in store.occurrences.values() for single in group)
    errors = [said for said in (*store.rules.values(), *singles) if said.verdict is Verdict.ERROR]
    if not errors:
        return []
    accepted = _accepted(ledger)

    def still_occurs(error: Judgement, rule: int) -> bool:
        if error.place:
            node = ledger.node_at(rule, error.place)
            return node is not None and not accepted.is_mended(error, node)
        standing = ledger.standing(rule)
        mended = {node for node, own in standing.own.items() if accepted.is_mended(own, node)}
        # What stands where the error stood may be the error, with a word of its sentence changed.
        stood = {(place.file, place.line) for place in error.seen}
        places = {node: ledger.places.place(node) for node in standing.new}
        others = {node for node, place in places.items() if (place.file, place.line) not in stood}
        return len(others | mended) < int(ledger.table.grammar.count[rule])

    numbers = ledger.table.grammar.find([error.rule for error in errors]).tolist()
    gone = [e for e, n in zip(errors, numbers, strict=True) if n < 0 or not still_occurs(e, n)]
    treebank, damage = ledger.table.treebank, _Damage(ledger)
    if not treebank.inputs.whole:  # Nothing can be said of the files that were left out.
        gone = [error for error in gone if _is_within(error, treebank.file_number)]
    return [error for error in gone if not damage.may_hide(error)]


def _is_within(error: Judgement, files: Container[str]) -> bool:
    places = [error.place] if error.place else error.seen
    return bool(places) and all(place.file in files for place in places)


def _accepted(ledger: Ledger) -> "Accepted":
    """A review with no errors yet starts without the code of repairs."""
    from treereview.repairs.accepted import Accepted

    return Accepted(ledger)


class _Damage:
    """What the skipped trees of a treebank may hold."""

    def __init__(self, ledger: Ledger) -> None:
        self._treebank, self._places = ledger.table.treebank, ledger.places
        self._files = {file for file, _ in self._treebank.damage}
        self._sound = cache(self._sound_sentences)

    def may_hide(self, error: Judgement) -> bool:
        if places := [error.place] if error.place else error.seen:
            return any(map(self._is_missing, places))
        labels = error.rule.mother, *(name for name in error.rule.daughters if name != HEAD)
        return any(text is None or all(name in text for name in labels) for text in self._texts)

    def _is_missing(self, place: Place) -> bool:
        """Whether its file has damage, and no sound tree there is its sentence."""
        file = self._treebank.file_number.get(place.file, -1)
        if file not in self._files:
            return False
        sentences, ids = self._sound(file)
        return place.id not in ids if place.id else sentences[place.sentence] <= place.copy

    def _sound_sentences(self, file: int) -> tuple[Counter[str], set[str]]:
        trees = np.flatnonzero(self._treebank.tree_file == file).tolist()
        sentences = Counter(digest(self._places.words(tree)) for tree in trees)
        return sentences, {self._treebank.columns.names[tree] for tree in trees}

    @cached_property
    def _texts(self) -> list[str | None]:
        """The source of each damaged tree, or None if it can no longer be read."""
        try:
            return [
                self._treebank.source(file, d.start, d.end) for file, d in self._treebank.damage
            ]
        except TreebankError:
            return [None]
