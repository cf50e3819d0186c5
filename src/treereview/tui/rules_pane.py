"""The first pane: the rules in order, with their verdicts."""

import numpy as np

from treereview.render.alignment import rule_line
from treereview.render.lines import Line, Role, Span, safe, width
from treereview.review.ledger import Standing
from treereview.review.meanings import LETTERS, ROLES
from treereview.review.review import Review
from treereview.review.verdicts import Verdict
from treereview.tui.look import Look
from treereview.tui.pane import Content, Pane
from treereview.wording import counted, figure


class RulesPane(Pane):
    def __init__(self, review: Review, look: Look) -> None:
        super().__init__(look)
        self.review = review
        self._top = 0

    def move(self, rows: int, columns: int = 0) -> None:
        self.review.queue.move(rows)
        self.review.step_occurrence(columns)

    def content(self, width: int, height: int) -> Content:
        review, queue = self.review, self.review.queue
        rules = self._visible(max(height - 1, 1))
        heading, *figures = self._figures(rules)
        lines = [[Span(f"   {heading} rule", Role.FAINT)]]
        if review.ranking.name not in ("suspicion", "learned") and not review.assignment:
            lines[0] = _with_hint(lines[0], self.look.keymap.first("suspicion"), width)
        for rule, numbers in zip(rules, figures, strict=True):
            cursor = self.look.glyphs.cursor if rule == queue.current else " "
            lines.append(
                [
                    Span(cursor, Role.HEADING),
                    *_marks(review.ledger.standing(rule)),
                    Span(f"{numbers} "),
                    *rule_line(review.table.grammar.rule(rule), self.look.glyphs),
                ]
            )
        row = queue.cursor - self._top + 1
        return Content(self._title(), lines, self._progress(width), range(row, row + 1))

    def _figures(self, rules: list[int]) -> list[str]:
        """The columns of scores and counts, under their headings."""
        review = self.review
        if review.is_blind:
            return [""] * (len(rules) + 1)
        scores = ["score", *map(figure, review.ranking.score[rules].tolist())]
        counts = ["count", *map(str, review.table.grammar.count[rules].tolist())]
        wide, wider = max(map(len, scores)), max(map(len, counts))
        return [f" {a:>{wide}} {b:>{wider}} " for a, b in zip(scores, counts, strict=True)]

    def _visible(self, height: int) -> list[int]:
        """Turning by half a page keeps the last verdicts in sight, and most moves cheap."""
        queue = self.review.queue
        if not self._top <= queue.cursor < self._top + height:
            self._top = queue.cursor - height // 2
        self._top = max(0, min(self._top, len(queue) - height))
        visible: list[int] = queue.rules[self._top : self._top + height].tolist()
        return visible

    def _title(self) -> Line:
        review, dot = self.review, self.look.glyphs.dot
        chosen = f" {dot} {safe(review.filter)}" if review.filter else ""
        order = (
            f" {dot} by {review.ranking.name}"
            if review.is_sorted
            else f" {dot} blind" * review.is_blind
        )
        name = review.assignment.name if review.assignment else "Rules"
        return [Span(name, Role.HEADING), Span(chosen + order)]

    def _progress(self, width: int) -> Line:
        queue, ledger = self.review.queue, self.review.ledger
        done = int(np.count_nonzero(ledger.is_done[queue.rules]))
        parts = [f"{queue.cursor + 1:,} of {len(queue):,}", f"{done:,} judged"]
        if not self.review.filter:
            parts.append(counted(ledger.tally(Verdict.ERROR), "error"))
        text = f" {self.look.glyphs.dot} ".join(parts)
        return [Span(text if len(text) <= width - 2 else ", ".join(parts[:2]))]


def _with_hint(heading: Line, key: str, room: int) -> Line:
    """Say, in the room beside the column headings, that a better order is a key away."""
    for words in ("sorts by suspicion: likeliest errors first", "by suspicion", "suspicion"):
        if (gap := room - width(heading) - len(key) - len(words) - 3) > 1:
            return [*heading, Span(f"{' ' * gap}[{key}]", Role.KEY), Span(f" {words}", Role.FAINT)]
    return heading


def _marks(standing: Standing) -> Line:
    """A capital for the rule's verdict, a small letter for an occurrence's; then + or *."""
    verdict = standing.verdict or standing.gravest_own
    noted = any(j.note for j in (standing.judgement, *standing.own.values()) if j)
    extra = Span("+" if standing.unseen else "*" if noted else " ")
    if verdict is None:
        return [Span(" "), extra]
    letter = LETTERS[verdict] if standing.verdict else LETTERS[verdict].lower()
    return [Span(letter, ROLES[verdict]), extra]
