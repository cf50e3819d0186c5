"""The choices in training a model. The help imports this, so it imports nothing heavy."""

from dataclasses import dataclass
from enum import StrEnum


class FeatureSet(StrEnum):
    """Those of Ferraro, Post and Van Durme 2012. Each also has the sentence's length."""

    BIGRAM = "bigram"
    CFG = "cfg"
    COUNT = "count"
    COUNT_LEX = "count+lex"
    COUNT_CFG = "count+cfg"


class Corruption(StrEnum):
    """How bad sentences are made: for the paper's fine task, or for its coarse one."""

    EDITS = "edits"
    TRIGRAMS = "trigrams"


@dataclass(frozen=True)
class Recipe:
    features: FeatureSet = FeatureSet.COUNT_CFG
    damage: Corruption = Corruption.EDITS
    sentences: int = 6000
    """The most good sentences, and the most bad ones."""
    longest: int = 40
    rules: int = 3
    top: int = 50_000
    seed: int = 0
