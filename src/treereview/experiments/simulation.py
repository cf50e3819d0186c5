"""A simulated reviewer, to measure how many errors `learned` brings up."""

from collections.abc import Mapping
from itertools import islice

from treereview.ranking.names import LEARNED
from treereview.ranking.ranker import Ranker
from treereview.review.verdicts import Verdict


def simulate(
    ranker: Ranker, corrected: Mapping[int, bool], rounds: int = 10, size: int = 50
) -> list[int]:
    """How many corrected rules have been found by the end of each round.

    A round ranks by `learned` and judges the first `size` unjudged rules: an error if the rule
    was corrected, and otherwise correct. A rule that `corrected` does not list is passed over;
    it costs no verdict and teaches nothing.
    """
    verdicts: dict[int, Verdict] = {}
    found = []
    for _ in range(rounds):
        order = ranker.rank(LEARNED, verdicts).order.tolist()
        waiting = (rule for rule in order if rule in corrected and rule not in verdicts)
        for rule in islice(waiting, size):
            verdicts[rule] = Verdict.ERROR if corrected[rule] else Verdict.CORRECT
        found.append(sum(corrected[rule] for rule in verdicts))
    return found
