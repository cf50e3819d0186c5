"""What comes after the evidence: common fragments, and doubts about a sentence's grammar."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.ranking.ranker import Ranker
from treereview.render.lines import Line, Role, Span
from treereview.review.background import Background, Job

if TYPE_CHECKING:
    from treereview.grammar.fragments.index import FragmentIndex
    from treereview.grammaticality.model import Model, Opinion

_REST_SECONDS = 0.15
"""A sentence is parsed only once it has been on the screen for so long."""


def opinion_of(model: "Model", table: RuleTable, tree: int) -> "Opinion | None":
    from treereview.grammaticality.sentences import words_of

    return model.judge(words_of(table, np.array([tree]))[0])


def hint_lines(opinion: "Opinion | None") -> list[Line]:
    if opinion is None or not opinion.is_doubted:
        return []
    score = Span(f"  the model scores it {opinion.score:.2f}", Role.FAINT)
    return [[Span("Hint ", Role.FAINT), Span("this sentence looks ungrammatical"), score]]


class FurtherAdvice:
    """All the work is done in the background. Until a part is ready, it says nothing."""

    def __init__(self, ranker: Ranker, background: Background) -> None:
        self._ranker, self._background = ranker, background
        self.fragments: FragmentIndex | None = None
        self._model: Model | None = None
        self._opinions: dict[int, Opinion | None] = {}
        self._wanted = 0
        """The tree on the screen."""
        self._judging: Job | None = None

    def seek(self, model_file: Path | None) -> None:
        table, reference = self._ranker.table, self._ranker.reference

        def count(job: Job) -> "FragmentIndex":
            from treereview.grammar.fragments.index import FragmentIndex

            return FragmentIndex(table, reference, job.checkpoint)

        def read(path: Path, job: Job) -> "Model":
            from treereview.grammaticality.model_file import read_model

            return read_model(path, job.checkpoint)

        def go_on(fragments: "FragmentIndex") -> None:
            self.fragments = fragments
            if model_file:
                self._background.start(partial(read, model_file), partial(setattr, self, "_model"))

        self._background.start(count, go_on)

    def hints(self, node: int) -> list[Line]:
        """For the sentence on the screen. Asking sets the judging of it going."""
        if self._model is None:
            return []
        self._wanted = tree = self._ranker.table.treebank.tree_of(node)
        if tree not in self._opinions and (self._judging is None or self._judging.finished):
            work = partial(self._judge, self._model)
            self._judging = self._background.start(work, self._opinions.update)
        return hint_lines(self._opinions.get(tree))

    def _judge(self, model: "Model", job: Job) -> "dict[int, Opinion | None]":
        tree = -1
        while tree != self._wanted:
            tree = self._wanted
            time.sleep(_REST_SECONDS)
            job.checkpoint()
        return {tree: opinion_of(model, self._ranker.table, tree)}
