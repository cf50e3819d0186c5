"""The hint that a sentence looks ungrammatical, for the reviewer and for `show`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.render.lines import Line, Role, Span
from treereview.research.grammaticality.model import Model, Opinion
from treereview.research.grammaticality.model_file import read_model
from treereview.research.grammaticality.sentences import words_of
from treereview.review.advice import Hinter


def opinion_of(model: Model, table: RuleTable, tree: int) -> Opinion | None:
    return model.judge(words_of(table, np.array([tree]))[0])


def hint_lines(opinion: Opinion | None) -> list[Line]:
    if opinion is None or not opinion.is_doubted:
        return []
    score = Span(f"  the model scores it {opinion.score:.2f}", Role.FAINT)
    return [[Span("Hint ", Role.FAINT), Span("this sentence looks ungrammatical"), score]]


def hinter(model_file: Path, checkpoint: Callable[[], None]) -> Hinter:
    model = read_model(model_file, checkpoint)
    return lambda table, tree: hint_lines(opinion_of(model, table, tree))
