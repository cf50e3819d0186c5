"""The judgements of an annotation file, as they bear on the rules of one treebank."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import numpy as np

from treereview.annotations.model import Header, Judgement, Key, Place, Verdict
from treereview.annotations.places import Places, Sighting
from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.treebank.arrays import Flags, Ints

VERDICTS = tuple(Verdict)
NO_VERDICT = -1
LISTED_OCCURRENCES = 20
"""A verdict lists the occurrences that it was given on, up to this many; beyond, their number."""


class Judgements(Protocol):
    """What an annotation file says, to be read only. A `Store` is one."""

    @property
    def path(self) -> Path: ...

    @property
    def header(self) -> Header: ...

    @property
    def rules(self) -> Mapping[Rule, Judgement]: ...

    @property
    def occurrences(self) -> Mapping[Rule, Sequence[Judgement]]: ...

    def get(self, key: Key) -> Judgement | None: ...


class FixedJudgements:
    """Judgements that never change and are never saved."""

    def __init__(
        self,
        judgements: Iterable[Judgement] = (),
        header: Header | None = None,
        path: Path = Path(),
    ) -> None:
        self.path, self.header = path, header or Header()
        self._by_key = {judgement.key: judgement for judgement in judgements}
        self.rules: dict[Rule, Judgement] = {}
        self.occurrences: dict[Rule, list[Judgement]] = {}
        for judgement in self._by_key.values():
            if judgement.place is None:
                self.rules[judgement.rule] = judgement
            else:
                self.occurrences.setdefault(judgement.rule, []).append(judgement)

    def get(self, key: Key) -> Judgement | None:
        return self._by_key.get(key)


@dataclass(frozen=True)
class Standing:
    """Where one rule stands."""

    judgement: Judgement | None = None
    own: dict[int, Judgement] = field(default_factory=dict)
    """The judgements on single occurrences, by node."""
    new: frozenset[int] = frozenset()
    """Occurrences that are not surely among those that the rule was judged on."""
    unseen: int = 0
    """How many occurrences no verdict covers, if the rule has one."""

    @property
    def verdict(self) -> Verdict | None:
        return self.judgement.verdict if self.judgement else None

    def own_verdict(self, node: int) -> Verdict | None:
        return self.own[node].verdict if node in self.own else None

    def verdict_at(self, node: int) -> Verdict | None:
        """A verdict on an occurrence overrides the one on its rule."""
        return self.own_verdict(node) or (None if node in self.new else self.verdict)

    @property
    def disputed(self) -> list[int]:
        """The occurrences on which the annotators disagreed, and which have no verdict yet."""
        return [node for node, own in self.own.items() if own.is_disputed and not own.verdict]

    @property
    def is_disputed(self) -> bool:
        on_rule = self.judgement and self.judgement.is_disputed and not self.verdict
        return bool(on_rule or self.disputed)

    @property
    def gravest_own(self) -> Verdict | None:
        given = [judgement.verdict for judgement in self.own.values() if judgement.verdict]
        return min(given, key=VERDICTS.index, default=None)


_UNJUDGED = Standing()


class Ledger:
    def __init__(self, table: RuleTable, store: Judgements) -> None:
        self.table, self.store = table, store
        self.places = Places(table)
        self._standings: dict[int, Standing] = {}
        # Finding a place can take a pass over the rule's occurrences, so it is done once.
        self._sightings: dict[tuple[int, Place], Sighting] = {}
        rules = len(table.grammar)
        self.verdict: Ints = np.full(rules, NO_VERDICT, np.int8)
        """For each rule, an index into VERDICTS: its own, or else its occurrences' gravest."""
        self.is_done: Flags = np.zeros(rules, bool)
        """For each rule, whether a verdict covers every occurrence."""
        self.update({*store.rules, *store.occurrences})

    def standing(self, rule: int) -> Standing:
        return self._standings.get(rule, _UNJUDGED)

    def standings(self) -> Iterator[tuple[int, Standing]]:
        return iter(sorted(self._standings.items()))

    def sighting(self, rule: int, place: Place) -> Sighting:
        """What has become of a recorded place of a rule, which is negative if it is gone."""
        if (rule, place) not in self._sightings:
            self._sightings[rule, place] = self.places.find(place, rule)
        return self._sightings[rule, place]

    def node_at(self, rule: int, place: Place) -> int | None:
        """The occurrence that a recorded place surely is."""
        return self.sighting(rule, place).node

    def tally(self, verdict: Verdict) -> int:
        return int(np.count_nonzero(self.verdict == VERDICTS.index(verdict)))

    def absent(self) -> list[Rule]:
        """The judged rules that the treebank no longer has. Their verdicts stay in the file."""
        rules = sorted({*self.store.rules, *self.store.occurrences})
        numbers = self.table.grammar.find(rules).tolist()
        return [rule for rule, number in zip(rules, numbers, strict=True) if number < 0]

    def update(self, changed: Collection[Rule]) -> None:
        """Take in what the store now says of some rules."""
        rules = list(changed)
        numbers = self.table.grammar.find(rules).tolist()
        for rule, number in zip(rules, numbers, strict=True):
            if number < 0:
                continue
            standing = self._standings[number] = self._work_out(rule, number)
            verdict = standing.verdict or standing.gravest_own
            self.verdict[number] = VERDICTS.index(verdict) if verdict else NO_VERDICT
            judged = sum(bool(judgement.verdict) for judgement in standing.own.values())
            by_rule = standing.verdict is not None and not standing.unseen
            is_covered = by_rule or judged == self.table.grammar.count[number]
            self.is_done[number] = is_covered and not standing.is_disputed

    def _work_out(self, rule: Rule, number: int) -> Standing:
        judgement, nodes = self.store.rules.get(rule), self.table.occurrences(number)
        own = {}
        for single in sorted(self.store.occurrences.get(rule, ()), key=lambda j: j.time):
            if single.place and (node := self.node_at(number, single.place)) is not None:
                own[node] = single
        if judgement is None or judgement.verdict is None:
            return Standing(judgement, own)
        judged = {node: single for node, single in own.items() if single.verdict}
        if judgement.seen:
            new = self._not_among(judgement.seen, number)
            return Standing(judgement, own, new, len(new - judged.keys()))
        more = len(nodes) - (judgement.count or len(nodes))
        since = sum(single.time >= judgement.time for single in judged.values())
        return Standing(judgement, own, unseen=max(0, more - since))

    def _not_among(self, seen: tuple[Place, ...], rule: int) -> frozenset[int]:
        nodes = self.table.occurrences(rule).tolist()
        # Mostly the rule is in the very sentences that it was in, which is quick to see.
        sentences = sorted((place.file, place.sentence) for place in seen)
        if sorted(map(self.places.file_and_digest, nodes)) == sentences:
            return frozenset()
        return frozenset(nodes).difference(self.node_at(rule, place) for place in seen)


def error_tokens(ledger: Ledger) -> Flags:
    """For each node, whether its own verdict is "error", or else one on its rule that covers it."""
    is_error = np.zeros(len(ledger.table.node_rule), bool)
    for rule, standing in ledger.standings():
        by_rule = standing.verdict is Verdict.ERROR
        for node in ledger.table.occurrences(rule).tolist() if by_rule else standing.own:
            is_error[node] = standing.verdict_at(node) is Verdict.ERROR
    return is_error
