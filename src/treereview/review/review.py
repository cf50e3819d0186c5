"""A review in progress: everything that the panes show and the keys do, without a terminal."""

from dataclasses import replace

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.ranking.ranker import Ranker
from treereview.review.filters import Filters
from treereview.review.judging import Judge
from treereview.review.ledger import Ledger, Standing
from treereview.review.opening import Opened, open_ranker, score_name
from treereview.review.queue import Queue
from treereview.review.relatives import Relatives
from treereview.review.verdicts import Judgement, Verdict
from treereview.treebank.arrays import Ints


class Review:
    def __init__(self, opened: Opened) -> None:
        assert opened.store
        self.options = opened.options
        self.judge = Judge(opened.ranker.table, opened.store, opened.options.annotator)
        self.filter = ""
        self._start(opened.ranker, score_name(opened.options))

    def _start(self, ranker: Ranker, score: str) -> None:
        self.ranker = ranker
        self.relatives = Relatives(ranker)
        self._filters = Filters(self.table.grammar, self.ledger)
        self._trail: list[tuple[int, int]] = []
        self._visit: tuple[object, Ints] | None = None
        self._occurrence = 0
        self.queue = Queue(np.arange(len(self.table.grammar)))
        self.sort(score)

    @property
    def table(self) -> RuleTable:
        return self.ranker.table

    @property
    def ledger(self) -> Ledger:
        return self.judge.ledger

    @property
    def rule(self) -> Rule:
        return self.table.grammar.rule(self.queue.current)

    @property
    def standing(self) -> Standing:
        return self.ledger.standing(self.queue.current)

    @property
    def occurrences(self) -> Ints:
        """The current rule's nodes, with those that are new since its verdict first."""
        if self._visit is None or self._visit[0] is not self.queue.visit:
            nodes = self.table.occurrences(self.queue.current)
            if new := self.standing.new:
                nodes = nodes[np.argsort(~np.isin(nodes, list(new)), kind="stable")]
            self._visit, self._occurrence = (self.queue.visit, nodes), 0
        return self._visit[1]

    @property
    def occurrence(self) -> int:
        """The place of the occurrence on screen among `occurrences`."""
        total = len(self.occurrences)
        return self._occurrence % total

    @property
    def node(self) -> int:
        return int(self.occurrences[self.occurrence])

    def step_occurrence(self, steps: int) -> None:
        self._occurrence = self.occurrence + steps

    def go_to(self, rule: int, node: int | None = None) -> None:
        self.queue.go_to(rule)
        if node is not None:
            self._occurrence = int(np.argmax(self.occurrences == node))

    def follow(self, rule: Rule, node: int | None = None) -> None:
        """Go to another rule, remembering the way back."""
        number = int(self.table.grammar.find([rule])[0])
        if number < 0:
            raise TreereviewError(f"{rule} occurs only in the reference treebank")
        self._trail.append((self.queue.current, self.node))
        self.go_to(number, node)

    def come_back(self) -> bool:
        if not self._trail:
            return False
        self.go_to(*self._trail.pop())
        return True

    def sort(self, score: str) -> None:
        """Order the rules by a score, and go to the first unjudged one."""
        self.ranking = self.ranker.rank(score)
        self.queue.arrange(order=self.ranking.order)
        self.queue.cursor = 0
        self.queue.go_to_open(self.ledger.is_done, 0)
        self.judge.store.header = replace(self.judge.store.header, score=score)

    def set_filter(self, text: str) -> None:
        shown = self._filters.matches(text)
        if not shown.any():
            raise TreereviewError("no rule matches this filter")
        self.filter = text.strip()
        self.queue.arrange(shown=shown)
        if self.filter:
            self.queue.cursor = 0
            self.queue.go_to_open(self.ledger.is_done, 0)

    def next_unjudged(self) -> bool:
        return self.queue.go_to_open(self.ledger.is_done, self.queue.cursor + 1)

    def judge_rule(self, verdict: Verdict) -> bool:
        """Judge the rule and move on. Returns whether any is left to judge."""
        self.judge.give(verdict, self.queue.current)
        return self.next_unjudged()

    def judge_occurrence(self, verdict: Verdict) -> bool:
        """Judge the occurrence, and move to the next without a verdict of its own, if any."""
        self.judge.give(verdict, self.queue.current, self.node)
        standing = self.standing
        coming = enumerate(np.roll(self.occurrences, -self.occurrence))
        steps = next((n for n, node in coming if not standing.own_verdict(node)), 0)
        self.step_occurrence(steps)
        return steps > 0

    def clear(self, occurrence_only: bool = False) -> bool:
        """Clear the rule's verdict or, if it has none, the occurrence's."""
        if self.standing.verdict and not occurrence_only:
            self.judge.clear(self.queue.current)
        elif self.standing.own_verdict(self.node):
            self.judge.clear(self.queue.current, self.node)
        else:
            return False
        return True

    def undo(self) -> Judgement | None:
        return self._return_to(self.judge.undo())

    def redo(self) -> Judgement | None:
        return self._return_to(self.judge.redo())

    def _return_to(self, changed: Judgement | None) -> Judgement | None:
        if changed and (rule := int(self.table.grammar.find([changed.rule])[0])) >= 0:
            self.go_to(rule, self.ledger.node_at(rule, changed.place) if changed.place else None)
        return changed

    def reload(self) -> bool:
        """Read the treebank again, keeping the place. Returns whether it had changed."""
        ranker = open_ranker(self.options)
        old, new = ((r.table.fingerprint, r.reference.fingerprint) for r in (self.ranker, ranker))
        place = self.ledger.places.place(self.node)
        # If the rule is gone, its place goes to the next one that is left.
        coming = self.table.grammar.key[self.queue.rules[self.queue.cursor :]]
        self.judge.move_to(ranker.table)
        self._start(ranker, self.ranking.name)
        try:
            self.set_filter(self.filter)
        except TreereviewError:
            self.filter = ""
        left = self.table.grammar.numbers(coming)
        if (left >= 0).any():
            rule = int(left[left >= 0][0])
            self.go_to(rule, self.ledger.node_at(rule, place))
        return new != old
