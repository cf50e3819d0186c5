"""The error rate of the rules that a sample was drawn from."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from treereview.experiments.verdicts.interval import Count, Interval, stratified
from treereview.grammar.rule import Rule
from treereview.review.verdicts import Sample, Verdict


@dataclass(frozen=True)
class Stratum:
    name: str
    sampled: int
    count: Count

    @property
    def interval(self) -> Interval | None:
        return stratified([self.count]) if self.count.judged else None


@dataclass(frozen=True)
class Estimate:
    """It speaks only for the strata in which a rule was judged."""

    sample: Sample
    strata: tuple[Stratum, ...]
    interval: Interval
    outside: int
    """How many judged rules are not in the sample. They do not count."""

    @property
    def total(self) -> Count:
        counts = [stratum.count for stratum in self.strata if stratum.count.judged]
        return Count(
            sum(count.population for count in counts),
            sum(count.judged for count in counts),
            sum(count.errors for count in counts),
        )

    @property
    def sampled(self) -> int:
        return sum(stratum.sampled for stratum in self.strata)


@dataclass(frozen=True)
class NoEstimate:
    reason: str


def estimate(sample: Sample | None, verdicts: Mapping[Rule, Verdict]) -> Estimate | NoEstimate:
    if sample is None:
        return NoEstimate(
            "these verdicts are not from a random sample. Rules that were chosen by a score or by "
            'eye do not stand for the rest; "treereview sample" draws some that do'
        )
    stratum_of = {drawn.rule: drawn.stratum for drawn in sample.rules}
    sampled = Counter(stratum_of.values())
    judged = Counter(stratum_of[rule] for rule in verdicts if rule in stratum_of)
    errors = Counter(name for r, name in stratum_of.items() if verdicts.get(r) is Verdict.ERROR)
    if not judged:
        return NoEstimate("no rule of the sample has a verdict yet")
    strata = tuple(
        Stratum(name, sampled[name], Count(size, judged[name], errors[name]))
        for name, size in sample.strata.items()
        if size
    )
    interval = stratified([stratum.count for stratum in strata if stratum.count.judged])
    return Estimate(sample, strata, interval, len(verdicts) - judged.total())
