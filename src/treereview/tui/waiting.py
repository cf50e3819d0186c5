"""Slow steps that the next key depends on. Keys typed meanwhile are kept, and can stop the step."""

import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from textual import events

from treereview.review.background import Background, Job
from treereview.tui.screens.reviewer import ReviewScreen

T = TypeVar("T")
NOTICE_SECONDS = 0.25
Input = events.Key | events.Paste


class Waiter:
    def __init__(self, background: Background, screen: ReviewScreen) -> None:
        self._background, self._screen = background, screen
        self._job: Job | None = None
        self._noticed_at = 0.0
        self._held: deque[Input] = deque()

    @property
    def is_waiting(self) -> bool:
        return self._job is not None and not (self._job.finished or self._job.cancelled)

    def wait(self, doing: str, work: Callable[[Job], T], then: Callable[[T], object]) -> None:
        self._job = self._background.start(work, then)
        self._screen.busy_with = doing
        self._noticed_at = time.monotonic() + NOTICE_SECONDS

    def hold(self, event: Input) -> None:
        """Esc or Ctrl+C stops a step that has lasted long enough for the user to mean it."""
        is_stop = isinstance(event, events.Key) and event.key in ("escape", "ctrl+c")
        if self._job and self.is_waiting and is_stop and time.monotonic() > self._noticed_at:
            self._job.cancel()
            self._held.clear()
        else:
            self._held.append(event)

    def release(self) -> Input | None:
        if self.is_waiting:
            return None
        self._screen.busy_with = ""
        return self._held.popleft() if self._held else None
