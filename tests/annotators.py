"""Annotation files for the tests of what is made of verdicts."""

from pathlib import Path

from tests.building import ranker_of
from treereview.annotations.model import Header, Verdict
from treereview.annotations.store import Store
from treereview.grammar.rule import Rule
from treereview.review.judge import Judge

FILE = "gold.json"


class Gold:
    """Judges a treebank as the app does. An occurrence is given by its place among its rule's."""

    def __init__(self, path, **header):
        self.ranker = ranker_of(path)
        self.table = self.ranker.table
        self.store = Store(Path(FILE), Header(**{"annotator": "a", **header}))
        self.judge = Judge(self.table, self.store)

    def give(self, verdict, rule, nth=None, note=""):
        number = int(self.table.grammar.find([Rule.parse(rule)])[0])
        assert number >= 0, rule
        node = None if nth is None else int(self.table.occurrences(number)[nth])
        if verdict:
            self.judge.give(Verdict(verdict), number, node)
        self.judge.note(note, number, node)
        return self

    def put(self, *judgements):
        for judgement in judgements:
            self.store.put(judgement)
        self.store.save()
        return self
