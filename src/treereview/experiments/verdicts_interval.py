"""The share of errors in a finite population, from a stratified random sample of it."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Count:
    """What was found in one stratum."""

    population: int
    judged: int
    errors: int


@dataclass(frozen=True)
class Interval:
    rate: float
    low: float
    high: float


@lru_cache(maxsize=4096)
def exact_limits(count: Count) -> tuple[int, int]:
    """The fewest and most errors in a stratum that leave the count outside both 2.5% tails.

    The count is hypergeometric, since no rule is drawn twice. If 5 of 10 rules are errors, the
    chance of none in 4 draws is 5/210, just under 2.5%:

    >>> exact_limits(Count(population=10, judged=4, errors=0))
    (0, 4)
    """
    from scipy.stats import hypergeom

    size, drawn, found = count.population, count.judged, count.errors
    tail = (1 - CONFIDENCE) / 2
    possible = range(found, size - (drawn - found) + 1)
    low = bisect_left(possible, True, key=lambda n: hypergeom.sf(found - 1, size, n, drawn) > tail)
    high = bisect_left(possible, True, key=lambda n: hypergeom.cdf(found, size, n, drawn) <= tail)
    return possible[low], possible[high - 1]


def stratified(counts: Sequence[Count]) -> Interval:
    """Weigh each stratum by its size. Each must have a judged rule.

    The distances from the strata's estimates to their exact limits are added in squares, on each
    side apart (the method of variance estimates recovery, MOVER). Unlike a variance taken from the
    sample, they do not vanish when a stratum shows no error. A stratum that was judged whole adds
    nothing, and a single stratum keeps its exact interval.
    """
    estimates = [count.population * count.errors / count.judged for count in counts]
    lows, highs = zip(*map(exact_limits, counts), strict=True)
    errors, size = sum(estimates), sum(count.population for count in counts)
    below, above = math.dist(estimates, lows), math.dist(estimates, highs)
    return Interval(errors / size, max(errors - below, 0) / size, min(errors + above, size) / size)
