"""Undo and redo for a store that other programs may change in between."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from treereview.annotations import three_way
from treereview.annotations.model import Judgement, Key
from treereview.annotations.store import Store


@dataclass(frozen=True, slots=True)
class Revision:
    """One entry before and after a change. None is no entry."""

    before: Judgement | None
    after: Judgement | None

    @property
    def judgement(self) -> Judgement:
        """A side that exists, to tell which rule or occurrence was changed."""
        judgement = self.after or self.before
        assert judgement
        return judgement


class History:
    """Changes a store's memory and remembers how. Saving is left to the caller."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._done: list[tuple[Revision, ...]] = []
        self._undone: list[tuple[Revision, ...]] = []

    def record(self, key: Key, after: Judgement | None) -> None:
        """Set or remove a judgement. If that changes nothing, there is nothing to undo."""
        self._remember([self._apply(key, self._store.get(key), after)])

    def record_all(self, drafted: Iterable[Revision]) -> None:
        """As one change. What others have done to an entry since it was drafted is not lost."""
        self._remember([self._apply(d.judgement.key, d.before, d.after) for d in drafted])

    def _remember(self, revisions: list[Revision]) -> None:
        if change := tuple(each for each in revisions if each.after != each.before):
            self._done.append(change)
            self._undone.clear()

    def undo(self) -> tuple[Revision, ...]:
        """Take back the last change, if there is one, and return it as it was recorded."""
        if not self._done:
            return ()
        change = self._done.pop()
        for each in reversed(change):
            self._apply(each.judgement.key, each.after, each.before)
        self._undone.append(change)
        return change

    def redo(self) -> tuple[Revision, ...]:
        """Make the last undone change again, and return it."""
        if not self._undone:
            return ()
        change = self._undone.pop()
        for each in change:
            self._apply(each.judgement.key, each.before, each.after)
        self._done.append(change)
        return change

    def _apply(self, key: Key, start: Judgement | None, end: Judgement | None) -> Revision:
        """Change only the fields that differ between start and end."""
        before = self._store.get(key)
        judgement, _ = three_way.merge(start, end, before)
        if judgement:
            self._store.put(judgement)
        else:
            self._store.remove(key)
        return Revision(before, self._store.get(key))
