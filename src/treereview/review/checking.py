"""What a treebank's own checks look for: errors that are still there, and those that are gone."""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from treereview.errors import TreebankError
from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.ranking.ranker import Ranker
from treereview.review.ledger import Ledger, Standing
from treereview.review.listing import ranking_of
from treereview.review.verdicts import Judgement, Place, Verdict, digest
from treereview.treebank.sentence import HEAD
from treereview.wording import counted, figure

if TYPE_CHECKING:
    from treereview.review.mending.accepted import Accepted

_LOW = 0.1
"""By default a rule is suspect if it scores no higher than this share of the reference's own."""


class Kind(StrEnum):
    """The values are printed as JSON."""

    DAMAGED = "damaged"
    ERROR = "error"
    NEW_USE = "new use"
    NEW_RULE = "new rule"

    @property
    def is_for_review(self) -> bool:
        """Whether no one has yet said that it is wrong."""
        return self in (Kind.NEW_USE, Kind.NEW_RULE)


@dataclass(frozen=True)
class Finding:
    kind: Kind
    file: str
    line: int
    """Where the tree starts."""
    message: str
    rule: Rule | None = None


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
    from treereview.review.mending.accepted import Accepted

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


def remaining_errors(ledger: Ledger) -> Iterator[Finding]:
    """The occurrences that were judged errors, and new uses of the rules that were."""
    table, accepted = ledger.table, _accepted(ledger)
    for rule, standing in ledger.standings():
        is_wrong = standing.verdict is Verdict.ERROR
        nodes = table.occurrences(rule).tolist() if is_wrong else sorted(standing.own)
        for node in nodes:
            own, verdict = standing.own.get(node), standing.verdict_at(node)
            if verdict is Verdict.ERROR and not (own and accepted.is_mended(own, node)):
                yield _finding(table, Kind.ERROR, node, "judged an error", _note(standing, node))
            elif verdict is None and is_wrong:
                what = "for review, a new use of a rule judged an error"
                yield _finding(table, Kind.NEW_USE, node, what, _note(standing, node))
        if is_wrong and standing.unseen and not standing.new:
            uses = counted(standing.unseen, "new use")
            what = f"for review, {uses} (which is not known) of a frequent rule judged an error"
            yield _finding(table, Kind.NEW_USE, nodes[0], what, with_words=False)


def default_threshold(ranker: Ranker, score: str) -> float:
    """Scores differ in scale, so it is taken from those that the reference gives its own rules."""
    return float(np.quantile(Ranker(ranker.reference).rank(score).score, _LOW, method="lower"))


def new_suspects(
    ranker: Ranker, score: str, threshold: float, ledger: Ledger | None
) -> Iterator[Finding]:
    """The uses of low-scoring rules that the reference lacks, unless a verdict settles them."""
    table = ranker.table
    values = ranking_of(ranker, score, ledger.store if ledger else None).score
    is_new = ranker.reference.grammar.counts_of(table.grammar.key) == 0
    for rule in np.flatnonzero(is_new & (values <= threshold)).tolist():
        standing = ledger.standing(rule) if ledger else Standing()
        what = f"for review, a new rule with {score} {figure(values[rule])}"
        for node in table.occurrences(rule).tolist():
            # Those of an error are reported as such.
            verdict = standing.own_verdict(node) or standing.verdict
            if verdict not in (Verdict.CORRECT, Verdict.ERROR):
                yield _finding(table, Kind.NEW_RULE, node, what)


def _note(standing: Standing, node: int) -> str:
    notes = (said.note for said in (standing.own.get(node), standing.judgement) if said)
    return " ".join(next(filter(None, notes), "").split())


def _finding(
    table: RuleTable, kind: Kind, node: int, what: str, note: str = "", with_words: bool = True
) -> Finding:
    treebank, rule = table.treebank, table.grammar.rule(int(table.node_rule[node]))
    sentence, mother = treebank.node(node)
    words = [leaf.word for leaf in mother.leaves() if leaf.word]
    shown = " ".join(words if len(words) <= 8 else [*words[:4], "...", *words[-3:]])
    message = f"{what}: {rule}" + f' over "{shown}"' * with_words + f" ({note})" * bool(note)
    file = treebank.address(treebank.file_number[sentence.file])
    return Finding(kind, file, sentence.line, message, rule)
