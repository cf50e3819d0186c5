"""The words of a sentence before and after an edit, lined up.

Words that are the same are paired first. What lies between them is compared letter by letter, so a
mended typo, or a token that was split, still counts as kept.

>>> edit = Rewording(["we", "can't", "swim", "hre"], ["now", "we", "ca", "n't", "swim", "here"])
>>> edit.carried((2, 4)), round(edit.likeness, 2)
((4, 6), 0.88)
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate

from treereview.annotations.model import WordSpan

_RESPELT = 0.6
"""Two stretches that share less of their letters are other words, which share some by chance."""


def letters(words: Iterable[str]) -> str:
    """What stays the same when tokens are split or joined."""
    return "".join(words).replace(" ", "")


class Rewording:
    def __init__(self, old: Sequence[str], new: Sequence[str]) -> None:
        from rapidfuzz.distance import Indel

        self._old, self._new = old, new
        # Stretches of the old words, each with the new words that stand for it.
        self._stretches: list[tuple[range, range]] = []
        start = new_start = 0
        for same in Indel.opcodes(old, new).as_matching_blocks():
            self._stretches.append((range(start, same.a), range(new_start, same.b)))
            for step in range(same.size):
                place, new_place = same.a + step, same.b + step
                self._stretches.append((range(place, place + 1), range(new_place, new_place + 1)))
            start, new_start = same.a + same.size, same.b + same.size

    @cached_property
    def _kept(self) -> int:
        """How many letters the two share."""
        from rapidfuzz.distance import Indel

        if letters(self._old) == letters(self._new):
            return len(letters(self._old))
        kept = 0
        for was, now in self._stretches:
            old, new = letters(self._old[n] for n in was), letters(self._new[n] for n in now)
            if Indel.normalized_similarity(old.lower(), new.lower()) >= _RESPELT:
                kept += Indel.similarity(old.lower(), new.lower()) // 2
        return kept

    @property
    def likeness(self) -> float:
        """The share of all their letters that the two have in common."""
        total = len(letters(self._old)) + len(letters(self._new))
        return 2 * self._kept / total if total else 1

    @property
    def containment(self) -> float:
        """The share of the shorter that the longer has. It is high if a sentence was split."""
        return self._kept / max(min(len(letters(self._old)), len(letters(self._new))), 1)

    def carried(self, span: WordSpan) -> WordSpan:
        """Where a span of the old words is among the new."""
        start, end = span
        new_start = self._boundary(start, start)
        return new_start, max(self._boundary(end, end - 1), new_start) if end > start else new_start

    def _boundary(self, place: int, word: int) -> int:
        """Carry a place between words, which goes with one of the two words beside it."""
        for was, now in self._stretches:
            if word in was:
                share = len(letters(self._old[was.start : place])) / max(
                    len(letters(self._old[was.start : was.stop])), 1
                )
                ends = [0, *accumulate(len(letters([self._new[n]])) for n in now)]
                distances = [abs(end - share * ends[-1]) for end in ends]
                nearest = distances.index(min(distances))
                return now.stop if place == was.stop else now.start + nearest
        return len(self._new)
