"""Draw a sample from inside the app, one question at a time."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from treereview.errors import TreereviewError
from treereview.render.lines import Role, Span
from treereview.tui.questions import Question, hints
from treereview.wording import counted

if TYPE_CHECKING:
    from treereview.annotations.model import Sample
    from treereview.tui.controls import Controls


def _number(text: str) -> None:
    if not text.isdecimal():
        raise TreereviewError("type a whole number")


def _stratum(text: str) -> None:
    if text not in ("", "score", "mother"):
        raise TreereviewError("type score or mother, or nothing")


def _new_file(text: str) -> None:
    if not text or os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111
        raise TreereviewError("type the name of a file that does not exist yet")


_QUESTIONS: tuple[tuple[str, str, str, Callable[[str], object]], ...] = (
    ("Size:", "100", "How many rules to draw.", _number),
    (
        "Count:",
        "1",
        "Draw from rules with this count, like 1 or 2-5, or leave it empty for all.",
        str,
    ),
    ("Seed:", "0", "The same seed draws the same sample.", _number),
    (
        "Stratify by:",
        "",
        "Type score or mother to draw from each in proportion, or leave it empty.",
        _stratum,
    ),
    ("Save to:", "sample.json", "Hand a copy of this file to each annotator.", _new_file),
)


async def ask(controls: Controls, answers: tuple[str, ...] = ()) -> None:
    if len(answers) == len(_QUESTIONS):
        _draw(controls, *answers)
        return
    label, usual, advice, check = _QUESTIONS[len(answers)]
    step = Span(f"Blind sample, step {len(answers) + 1} of {len(_QUESTIONS)}.  ", Role.HEADING)
    keys = ("Enter", "goes on"), ("Esc", "cancels")
    question = Question(
        label,
        usual,
        check,
        lambda room: [[step, *hints(keys, room)], [Span(advice)]],
        then=lambda text: ask(controls, (*answers, text)),
    )
    await controls.screen.ask(question)


def _draw(controls: Controls, size: str, count: str, seed: str, stratify: str, file: str) -> None:
    from treereview.gold.samples import draw_sample, sample_header, write_sample
    from treereview.ranking.scores import LEARNED

    review, path = controls.review, Path(os.path.expanduser(file))  # noqa: PTH111

    def save(sample: Sample) -> None:
        write_sample(path, sample_header(review.ranker, review.options, sample, path))
        drawn = counted(len(sample.rules), "rule")
        controls.screen.say(f"drew {drawn}; judge them with: treereview {shlex.quote(file)}")

    score = "suspicion" if review.rules.ranking.name == LEARNED else review.rules.ranking.name
    controls.waiter.wait(
        "Drawing the sample",
        lambda job: draw_sample(review.ranker, int(size), count, int(seed), stratify, score),
        save,
    )
