"""How long work says how far it has come."""

from collections.abc import Callable
from typing import overload

Progress = Callable[[float], None]
"""Is told the share of the work that is done. It may raise, to stop the work."""


@overload
def part_of(progress: Progress, done: float, share: float) -> Progress: ...
@overload
def part_of(progress: None, done: float, share: float) -> None: ...
def part_of(progress: Progress | None, done: float, share: float) -> Progress | None:
    """The progress of a share of some work, of which `done` came before."""
    return progress and (lambda of_part: progress(done + share * of_part))
