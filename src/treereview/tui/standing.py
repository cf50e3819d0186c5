"""The lines above an occurrence: what has been said of it, and what might be done."""

from collections.abc import Iterator

from treereview.render.lines import Line, Role, Span, safe, width
from treereview.render.remarks import with_labels
from treereview.review.meanings import ROLES
from treereview.review.review import Review
from treereview.review.verdicts import Judgement, Verdict
from treereview.tui.look import Look
from treereview.wording import counted


def remarks_on(review: Review, look: Look, room: int) -> Iterator[Line]:
    standing, node = review.standing, review.node
    own = standing.own.get(node)
    for subject, said in (("Rule", standing.judgement), ("This occurrence", own)):
        if said:
            yield from _said(subject, said)
    if node in standing.disputed:
        keys = " ".join(look.keymap.first(f"{verdict}_here") for verdict in Verdict)
        yield [Span(keys, Role.KEY), Span(" settle this occurrence", Role.FAINT)]
    if node in standing.new and not standing.own_verdict(node):
        yield [Span("Not yet seen: this occurrence is newer than the verdict", Role.HEADING)]
    elif standing.unseen:
        unseen = counted(standing.unseen, "occurrence")
        yield [Span(f"Not yet seen: {unseen} newer than the verdict", Role.HEADING)]
    yield from _repair(review, own, look, room)
    if review.further:
        yield from review.further.hints(node)


def _verdict_and_note(verdict: Verdict | None, note: str) -> Line:
    line = [Span(f"{verdict}  ", ROLES[verdict])] if verdict else []
    return [*line, Span(f'"{safe(note)}"  ' if note else "")]


def _said(subject: str, said: Judgement) -> Iterator[Line]:
    if said.verdict or said.note:
        yield [Span(f"{subject}: ", Role.FAINT), *_verdict_and_note(said.verdict, said.note)]
    if said.votes:
        line = [Span("Votes here: " if said.place else "Votes: ", Role.FAINT)]
        for vote in said.votes:
            line += [Span(f"{safe(vote.annotator)} "), *_verdict_and_note(vote.verdict, vote.note)]
        yield line


def _repair(review: Review, own: Judgement | None, look: Look, room: int) -> Iterator[Line]:
    repairs, first = review.repairs, look.keymap.first
    if own and own.repair and not review.is_blind:
        known = (repair.description for repair in repairs if repair.edit.to_json() == own.repair)
        text = next(known, str(own.repair.get("step", "several steps")))
        yield [Span("Accepted repair: ", Role.FAINT), *with_labels(text)]
    elif repairs:
        line = [Span("Repair? ", Role.FAINT), *with_labels(repairs[0].description), Span("  ")]
        accept = [Span(first("accept"), Role.KEY), Span(" accept  ", Role.FAINT)]
        shown = f" see all {len(repairs)}" if len(repairs) > 1 else " preview"
        keys = [*accept, Span(first("repairs"), Role.KEY), Span(shown, Role.FAINT)]
        # The keys are not worth a line of the tree.
        yield next((line + end for end in (keys, accept) if width(line + end) <= room), line)
