"""The names of the scores and what they mean, apart from the code that needs NumPy."""

DEFAULT_SCORE = "reliability"
LEARNED = "learned"
"""The one score that depends on the verdicts."""
LESSONS = {"error": True, "ungrammatical": True, "correct": False}
"""The verdicts that it learns from, and whether each asks for more rules of its kind."""

SCORE_MEANINGS = {
    "reliability": "the rule's count, plus half the count of its similar rules",
    "similarity": "the count of its similar rules: one daughter more or fewer",
    "frequency": "the rule's count",
    "bigram": "the count of its rarest pair of adjacent daughters",
    "class-reliability": "reliability, ignoring punctuation and merging like tags",
    "class-bigram": "bigram, ignoring punctuation and merging like tags",
    "mother-daughter": "how usual each daughter is under this mother, on average",
    "suspicion": "all the evidence together; the best order for finding errors",
    LEARNED: "suspicion at first, then whatever is like the errors that you have marked",
}
