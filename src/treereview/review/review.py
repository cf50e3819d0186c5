"""A review in progress: everything that the panes show and the keys do, without a terminal."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from treereview.annotations.ledger import NO_VERDICT, Ledger, Standing
from treereview.annotations.model import Judgement, Verdict
from treereview.errors import TreereviewError
from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.progress import Progress
from treereview.ranking.ranker import Ranker, Ranking
from treereview.ranking.scores import DEFAULT_SCORE, LEARNED
from treereview.review.background import Background, Job
from treereview.review.filters import Filters, evidence_asked
from treereview.review.judge import Judge
from treereview.review.listing import verdicts_to_learn_from
from treereview.review.outside_edits import OutsideEdits
from treereview.review.queue import Assignment, Queue
from treereview.review.recheck import Recheck
from treereview.review.relatives import Relatives
from treereview.review.tally import Tally, fixed_errors
from treereview.treebank.arrays import Flags, Ints
from treereview.workspace import Workspace, open_workspace

if TYPE_CHECKING:
    from treereview.ranking.evidence.dossier import Finding
    from treereview.repairs.suggestions import Repair
    from treereview.review.advice import Advice, FurtherAdvice, HinterSource


class Review:
    def __init__(self, workspace: Workspace, hints: "HinterSource | None" = None) -> None:
        assert workspace.store
        self._hints = hints
        self.options = workspace.options
        self.judge = Judge(workspace.table, workspace.store, workspace.options.annotator)
        self.edits = OutsideEdits(self.judge)
        self.filter = ""
        self.background = Background()
        self._start(workspace.ranker, workspace.score)

    def _start(self, ranker: Ranker, score: str) -> None:
        self.background.cancel()
        self.ranker = ranker
        self.advice: Advice | None = None
        """Evidence and repairs, once `seek_advice` has had time to gather them."""
        self.further: FurtherAdvice | None = None
        self._learning: Job | None = None
        self.relatives = Relatives(ranker)
        self._filters = Filters(ranker, self.ledger)
        self._trail: list[tuple[int, int]] = []
        self._visit: tuple[object, Ints] | None = None
        self._occurrence = 0
        self._recheck: Recheck | None = None
        self.assignment = self._assignment_in(ranker)
        self.queue = Queue(np.arange(len(self.table.grammar)))
        if self.assignment:
            self.ranking = ranker.rank(
                DEFAULT_SCORE if self.is_blind or score == LEARNED else score
            )
            self.is_sorted = False
            self.queue.arrange(self.assignment.order, self.assignment.includes.copy())
            self._go_to_first_open()
        else:
            self.sort(score)

    def _assignment_in(self, ranker: Ranker) -> Assignment | None:
        return (
            None if self.options.unblind else Assignment.of(self.judge.store, ranker.table.grammar)
        )

    def _go_to_first_open(self) -> None:
        self.queue.cursor = 0
        self.queue.go_to_open(self.ledger.is_done, 0)

    @property
    def is_blind(self) -> bool:
        """Whether scores, evidence and repairs are to be kept from the reviewer."""
        return bool(self.assignment and self.assignment.blind)

    def refuse_if_blind(self) -> None:
        if self.is_blind:
            raise TreereviewError(
                "This is a blind sample: scores, evidence and other rules are hidden"
            )

    @property
    def is_finished(self) -> bool:
        return bool(self.assignment and self.ledger.is_done[self.assignment.includes].all())

    @property
    def recheck(self) -> Recheck:
        if self._recheck is None:
            self._recheck = Recheck(self.ledger)
        return self._recheck

    @property
    def fixed(self) -> list[Judgement]:
        return fixed_errors(self.recheck)

    @property
    def tally(self) -> Tally:
        return self.judge.tallies.tally()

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
    def findings(self) -> list["Finding"]:
        """Those of the kinds that the filter asks for come first."""
        asked = evidence_asked(self.filter)
        findings = self.advice.findings(self.node) if self.advice else []
        return sorted(findings, key=lambda finding: finding.kind not in asked)

    @property
    def repairs(self) -> list["Repair"]:
        return self.advice.repairs(self.node) if self.advice else []

    def seek_advice(self) -> None:
        ranker = self.ranker

        def gather(job: Job) -> "Advice":
            from treereview.review.advice import Advice

            return Advice(ranker, job.checkpoint)

        def adopt(advice: "Advice") -> None:
            from treereview.review.advice import FurtherAdvice

            self.advice, self.further = advice, FurtherAdvice(ranker, self.background)
            self.further.seek(self._hints)

        # The first verdict needs these, and would otherwise wait for them.
        self.background.start(lambda job: ranker.table.sentence_keys, lambda keys: None)
        if not self.is_blind:
            self.background.start(gather, adopt)

    @property
    def occurrences(self) -> Ints:
        """The current rule's nodes: the disputed, doubted or new, then the most suspect."""
        if self._visit is None or self._visit[0] is not self.queue.visit:
            nodes = (self.advice or self.table).occurrences(self.queue.current)
            if new := {*self.standing.new, *self.standing.disputed, *self.recheck.doubts}:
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

    def look_ahead(self) -> None:
        """While the user reads, work out what the rule that is likely to come next will show."""
        coming = self.queue.rules[self.queue.cursor + 1 :][:100]
        for rule in {*coming[:1].tolist(), *coming[~self.ledger.is_done[coming]][:1].tolist()}:
            if not self.is_blind:
                self.relatives.prepare(rule)
            if self.advice:
                node = int(self.advice.occurrences(rule)[0])
                self.advice.findings(node)
                self.advice.repairs(node)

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

    def ranking_by(self, score: str) -> Callable[[], Ranking]:
        """Work that any thread may do, with the verdicts as they are now."""
        self.refuse_if_blind()
        self._learnt_from = self.ledger.verdict.copy()
        verdicts = verdicts_to_learn_from(self.ledger) if score == LEARNED else None
        return partial(self.ranker.rank, score, verdicts)

    def sort(self, score: str) -> None:
        self.adopt(self.ranking_by(score)())

    def adopt(self, ranking: Ranking) -> None:
        """Order the rules by a ranking, and go to the first unjudged one."""
        self.ranking = ranking
        self.is_sorted = True
        self.queue.arrange(order=ranking.order)
        self._go_to_first_open()
        self.judge.store.header = replace(self.judge.store.header, score=ranking.name)

    def keep_learning(self) -> None:
        """If the order is `learned` and the verdicts have changed, learn in the background."""
        is_busy = self._learning and not self._learning.finished
        if (
            self.ranking.name != LEARNED
            or is_busy
            or np.array_equal(self._learnt_from, self.ledger.verdict)
        ):
            return

        def reorder(ranking: Ranking) -> None:
            if self.ranking.name == LEARNED:
                self.ranking = ranking
                self.queue.reorder_ahead(ranking.order, self.ledger.verdict != NO_VERDICT)
                self.keep_learning()

        rank = self.ranking_by(LEARNED)

        def learn(job: Job) -> Ranking:
            job.checkpoint()
            return rank()

        self._learning = self.background.start(learn, reorder)

    def matching(self, text: str) -> Flags:
        """The rules that pass a filter. It can be slow, and any thread may do it."""
        if evidence_asked(text):
            self.refuse_if_blind()
        return self._filters.matches(text) & (self.assignment.includes if self.assignment else True)

    def set_filter(self, text: str, shown: Flags | None = None) -> None:
        shown = self.matching(text) if shown is None else shown
        if not shown.any():
            raise TreereviewError("no rule matches this filter")
        self.filter = text.strip()
        self.queue.arrange(shown=shown)
        if self.filter:
            self._go_to_first_open()

    def next_unjudged(self) -> bool:
        return self.queue.go_to_open(self.ledger.is_done, self.queue.cursor + 1)

    def judge_rule(self, verdict: Verdict) -> bool:
        """Judge the rule and move on. Returns whether any is left to judge."""
        self.judge.give(verdict, self.queue.current)
        return self.next_unjudged()

    def judge_occurrence(self, verdict: Verdict) -> bool:
        """Judge the occurrence and move on. Returns whether anything is left to judge."""
        self.judge.give(verdict, self.queue.current, self.node)
        return self._move_on()

    def accept(self, repair: "Repair") -> bool:
        """Store a repair with the verdict error, and move on likewise."""
        self.judge.accept(repair.edit.to_json(), self.queue.current, self.node)
        return self._move_on()

    def _move_on(self) -> bool:
        """To the next occurrence without a verdict of its own, or else the next unjudged rule."""
        standing = self.standing
        coming = enumerate(np.roll(self.occurrences, -self.occurrence))
        steps = next((n for n, node in coming if not standing.own_verdict(node)), 0)
        self.step_occurrence(steps)
        return steps > 0 or self.next_unjudged()

    def record_edit(self) -> Judgement | None:
        """Record what was mended in the editor. If it may not be fixed, go to what it became."""
        if error := self.edits.record():
            self._recheck = None
            for node, doubt in self.recheck.doubts.items():
                if doubt.error.key == error.key:
                    self.go_to(int(self.table.node_rule[node]), node)
        return error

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
        self._recheck = None
        if changed and (rule := int(self.table.grammar.find([changed.rule])[0])) >= 0:
            self.go_to(rule, self.ledger.node_at(rule, changed.place) if changed.place else None)
        return changed

    def read_again(self, progress: Progress | None = None) -> Ranker:
        """The slow part of `reload`, which any thread may do."""
        ranker = open_workspace(self.options, progress=progress).ranker
        if self.ranking.name in ("suspicion", LEARNED) or evidence_asked(self.filter):
            ranker.dossier(lambda: progress(1) if progress else None)
        return ranker

    def reload(self, ranker: Ranker | None = None) -> bool:
        """Read the treebank again, keeping the place. Returns whether it had changed."""
        ranker = ranker or self.read_again()
        old, new = ((r.table.fingerprint, r.reference.fingerprint) for r in (self.ranker, ranker))
        place = self.ledger.places.place(self.node)
        # If the rule is gone, its place goes to the next one that is left.
        coming = self.table.grammar.key[self.queue.rules[self.queue.cursor :]]
        self._assignment_in(ranker)  # It may refuse; change nothing yet.
        self.judge.move_to(ranker.table)
        self.edits.compare()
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
