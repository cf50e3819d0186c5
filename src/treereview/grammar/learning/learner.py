"""Parse each sentence, complete the parse if that fails, and keep the rules that it took."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from treereview.grammar.learning.categories import Constituent, NewRule
from treereview.grammar.learning.chart import Chart
from treereview.grammar.learning.fcfg import Fcfg
from treereview.grammar.learning.matching import Matcher
from treereview.grammar.learning.super_rules import SuperRules


@dataclass(frozen=True)
class Bounds:
    """For one sentence. The first two are the paper's n and m."""

    parses: int = 1
    edges: int = 3000
    length: int = 25


class Outcome(StrEnum):
    PARSED = "parsed"
    COMPLETED = "completed"
    UNGRAMMATICAL = "ungrammatical"
    GAVE_UP = "gave_up"
    UNKNOWN_TAG = "unknown_tag"
    TOO_LONG = "too_long"


@dataclass(frozen=True)
class Attempt:
    outcome: Outcome
    parses: Sequence[Constituent] = ()
    rejected: dict[NewRule, str] = field(default_factory=dict)
    """Each with the constraint that rejected it."""


class Learner:
    def __init__(self, grammar: Fcfg, supers: SuperRules | None, bounds: Bounds) -> None:
        """Without super rules it learns nothing."""
        self.grammar, self.supers, self.bounds = Matcher(grammar), supers, bounds
        self.learnt: list[NewRule] = []

    def parse(self, tags: Sequence[str], most: int) -> Attempt:
        """With the rules so far, and no learning."""
        return self._attempt(tags, most, None)

    def learn(self, tags: Sequence[str]) -> Attempt:
        attempt = self._attempt(tags, self.bounds.parses, self.supers)
        if attempt.outcome is Outcome.COMPLETED:
            for node in (node for parse in attempt.parses for node in parse.walk()):
                if node.rule and node.rule not in self.learnt:
                    self.learnt.append(node.rule)
                    self.grammar.learn(node.rule)
        return attempt

    def _attempt(self, tags: Sequence[str], most: int, supers: SuperRules | None) -> Attempt:
        if len(tags) > self.bounds.length:
            return Attempt(Outcome.TOO_LONG)
        if any(tag not in self.grammar.tags for tag in tags):
            return Attempt(Outcome.UNKNOWN_TAG)
        chart = Chart(self.grammar, tags, self.bounds.edges, most, supers)
        if parses := chart.parses():
            outcome = Outcome.COMPLETED if chart.needed_completing else Outcome.PARSED
        else:
            outcome = Outcome.UNGRAMMATICAL if chart.is_exhausted else Outcome.GAVE_UP
        return Attempt(outcome, parses, chart.rejected)
