"""The table of scores. The help reads it, so a score's module is imported only when it is used."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.ranking.ranker import Ranker
    from treereview.treebank.arrays import Floats

DEFAULT_SCORE = "reliability"
LEARNED = "learned"
"""The one score that depends on the verdicts."""
LESSONS = {"error": True, "ungrammatical": True, "correct": False}
"""The verdicts that it learns from, and whether each asks for more rules of its kind."""


@dataclass(frozen=True)
class Score:
    home: str
    """module:function in this package. It takes a `Ranker`, and gives a number for each rule."""
    meaning: str

    def of(self, ranker: "Ranker") -> "Floats":
        """As it is before any verdict."""
        values: Floats = resolve_name(f"{__package__}.{self.home}")(ranker)
        return values


SCORES = {
    "reliability": Score(
        "ad_hoc:by_reliability", "the rule's count, plus half the count of its similar rules"
    ),
    "similarity": Score(
        "ad_hoc:by_similarity", "the count of its similar rules: one daughter more or fewer"
    ),
    "frequency": Score("ad_hoc:by_frequency", "the rule's count"),
    "bigram": Score("ad_hoc:by_bigram", "the count of its rarest pair of adjacent daughters"),
    "class-reliability": Score(
        "ad_hoc:by_class_reliability", "reliability, ignoring punctuation and merging like tags"
    ),
    "class-bigram": Score(
        "ad_hoc:by_class_bigram", "bigram, ignoring punctuation and merging like tags"
    ),
    "mother-daughter": Score(
        "ad_hoc:by_mother_daughter", "how usual each daughter is under this mother, on average"
    ),
    "suspicion": Score(
        "suspicion:by_suspicion", "all the evidence together; the best order for finding errors"
    ),
    LEARNED: Score(
        "suspicion:by_suspicion",
        "suspicion at first, then whatever is like the errors that you have marked",
    ),
}
