"""The hint that a sentence looks ungrammatical, for the reviewer and for `show`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.render.lines import Line, Role, Span
from treereview.research.grammaticality.model import Model
from treereview.research.grammaticality.model_file import read_model
from treereview.research.grammaticality.sentences import Words, words_of
from treereview.review.advice import Hinter


def sentence_of(table: RuleTable, tree: int) -> Words:
    return words_of(table, np.array([tree]))[0]


def hint_lines(model: Model, words: Words) -> list[Line]:
    """Where the model may not be asked, that is said, so that silence is not taken for approval."""
    if model.calibration is None:
        return [[Span("No hint: the model is from an earlier release; train it again", Role.FAINT)]]
    if model.has_learnt_from(words):
        return [[Span("No hint: this sentence helped to make the model", Role.FAINT)]]
    opinion = model.judge(words)
    if opinion is None or not opinion.is_doubted:
        return []
    chance = 1 - model.calibration.probability(opinion.score)
    odds = Span(f"  {min(chance, 0.99):.0%}, if half of all sentences are", Role.FAINT)
    return [[Span("Hint ", Role.FAINT), Span("this sentence looks ungrammatical"), odds]]


def hinter(model_file: Path, checkpoint: Callable[[], None]) -> Hinter:
    model = read_model(model_file, checkpoint)
    return lambda table, tree: hint_lines(model, sentence_of(table, tree))
