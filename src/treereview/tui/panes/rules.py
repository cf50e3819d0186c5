"""The first pane: the rules in order, with their verdicts."""

from treereview.annotations.ledger import Standing
from treereview.annotations.model import Verdict
from treereview.render.alignment import rule_line
from treereview.render.lines import Line, Role, Span, safe, wrap
from treereview.render.verdicts import LETTERS, ROLES
from treereview.review.review import Review
from treereview.tui.terminal.look import Look
from treereview.tui.widgets.list_pane import ListPane
from treereview.tui.widgets.pane import Content
from treereview.wording import counted, figure

_INDENT = 6
_BETTER_ORDER = (
    (" rule ", "sorts by suspicion: likeliest errors first"),
    (" rule ", "for a better order"),
    ("", "better order"),
)


class RulesPane(ListPane):
    turns_by_half = True
    """That keeps the last verdicts in sight, and most moves cheap."""

    def __init__(self, review: Review, look: Look) -> None:
        super().__init__(look)
        self.review = review

    def count(self) -> int:
        return len(self.review.queue)

    @property
    def cursor(self) -> int:
        return self.review.queue.cursor

    @cursor.setter
    def cursor(self, row: int) -> None:
        self.review.queue.cursor = row

    def move(self, rows: int, columns: int = 0) -> None:
        self.step(rows)
        self.review.step_occurrence(columns)

    def content(self, width: int, height: int) -> Content:
        review, room = self.review, max(height - 1, 1)
        shown = self.in_sight(room)
        rules: list[int] = review.queue.rules[shown.start : shown.stop].tolist()
        heading, *figures = self._figures(rules)

        def draw(row: int) -> list[Line]:
            rule, numbers = rules[row - shown.start], figures[row - shown.start]
            line = [
                Span(self.mark(row), Role.HEADING),
                *_marks(review.ledger.standing(rule)),
                Span(f"{numbers} "),
                *rule_line(review.table.grammar.rule(rule), self.look.glyphs),
            ]
            return _whole(line, len(numbers) + 4, width, room) if row == self.cursor else [line]

        above = [self._heading(heading, width)]
        return self.listed(self._title(), draw, height, above=above, status=self._progress(width))

    def _heading(self, figures: str, room: int) -> Line:
        """The column headings say, if they have room, that a better order is a key away."""
        review, key = self.review, self.look.keymap.first("suspicion")
        if review.ranking.name not in ("suspicion", "learned") and not review.assignment:
            for last, words in _BETTER_ORDER:
                heading = f"   {figures}{last}"
                if (gap := room - len(heading) - len(key) - len(words) - 3) > 0:
                    hint = [Span(f"[{key}]", Role.KEY), Span(f" {words}", Role.FAINT)]
                    return [Span(heading + " " * gap, Role.FAINT), *hint]
        return [Span(f"   {figures} rule", Role.FAINT)]

    def _figures(self, rules: list[int]) -> list[str]:
        """The columns of scores and counts, under their headings."""
        review = self.review
        if review.is_blind:
            return [""] * (len(rules) + 1)
        scores = ["score", *map(figure, review.ranking.score[rules].tolist())]
        counts = ["count", *map(str, review.table.grammar.count[rules].tolist())]
        wide, wider = max(map(len, scores)), max(map(len, counts))
        return [f" {a:>{wide}} {b:>{wider}} " for a, b in zip(scores, counts, strict=True)]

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
        review, queue = self.review, self.review.queue
        tally = review.judge.tallies.tally(
            queue.rules if review.filter or review.assignment else None
        )
        parts = [f"{queue.cursor + 1:,} of {len(queue):,}", f"{tally.judged:,} judged"]
        if not review.filter:
            parts.append(counted(tally.verdicts[Verdict.ERROR], "error"))
        dot = f" {self.look.glyphs.dot} "
        return [Span(dot.join(parts if len(dot.join(parts)) <= width - 2 else parts[:2]))]


def _whole(line: Line, margin: int, columns: int, rows: int) -> list[Line]:
    """The rule under the cursor is wrapped, where the others are cut."""
    # A line may run into the space before the frame, as the others do.
    lines = wrap(line, columns + 1, margin + 2 if margin * 3 < columns else _INDENT)
    if len(lines) > rows:
        lines[rows - 1 :] = [[*lines[rows - 1], Span(" "), *lines[rows]]]
    return lines


def _marks(standing: Standing) -> Line:
    """A capital for the rule's verdict, a small letter for an occurrence's; then + or *."""
    verdict = standing.verdict or standing.gravest_own
    noted = any(j.note for j in (standing.judgement, *standing.own.values()) if j)
    extra = Span("+" if standing.unseen else "*" if noted else " ")
    if verdict is None:
        return [Span(" "), extra]
    letter = LETTERS[verdict] if standing.verdict else LETTERS[verdict].lower()
    return [Span(letter, ROLES[verdict]), extra]
