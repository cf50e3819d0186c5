"""Undo and redo for a store that other programs may change in between."""

from __future__ import annotations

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
        self._done: list[Revision] = []
        self._undone: list[Revision] = []

    def record(self, key: Key, after: Judgement | None) -> None:
        """Set or remove a judgement. If that changes nothing, there is nothing to undo."""
        before = self._store.get(key)
        self._set(key, after)
        after = self._store.get(key)
        if after != before:
            self._done.append(Revision(before, after))
            self._undone.clear()

    def undo(self) -> Revision | None:
        """Take back the last change, and return it as it was recorded."""
        if not self._done:
            return None
        change = self._done.pop()
        self._apply(change.judgement.key, change.after, change.before)
        self._undone.append(change)
        return change

    def redo(self) -> Revision | None:
        """Make the last undone change again, and return it."""
        if not self._undone:
            return None
        change = self._undone.pop()
        self._apply(change.judgement.key, change.before, change.after)
        self._done.append(change)
        return change

    def _apply(self, key: Key, start: Judgement | None, end: Judgement | None) -> None:
        """Change only the fields that differ between start and end."""
        judgement, _ = three_way.merge(start, end, self._store.get(key))
        self._set(key, judgement)

    def _set(self, key: Key, judgement: Judgement | None) -> None:
        if judgement:
            self._store.put(judgement)
        else:
            self._store.remove(key)
