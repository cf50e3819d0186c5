"""The arcs among the words in view, and how high each has to go.

The arcs from a word to its dependents on one side share a line, so a rule takes one row however
many dependents it has. Each relation is written on that line, beside its arrow:

     ┏━det━┳━amod━┓
     ▼     ▼      ┃
    the   old   ferry
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from treereview.render.dependency.words import Word

UPRIGHTS = 3
"""A word has three upright lines: out to the left, in from its governor, out to the right."""
LEFT, RIGHT = -1, 1


@dataclass(eq=False, slots=True)
class Fan:
    """The arcs from a word to its dependents on one side."""

    head: Word
    side: int
    dependents: list[Word] = field(default_factory=list)
    level: int = 0
    """The row of its line, counted from 1 upwards."""


class Upright(NamedTuple):
    """An upright line over a word, so many cells right of its middle."""

    word: Word
    offset: int


class Label(NamedTuple):
    """The free stretch of a fan's line on which a dependent's relation is written."""

    dependent: Word
    fan: Fan
    left: Upright
    right: Upright


class Arcs:
    """The fans over some words, which are in order and joined into one tree."""

    def __init__(self, words: list[Word], head: Word) -> None:
        self.words = words
        # Uprights are numbered from the left. This has the number of each word's middle one.
        self._middle = {word: UPRIGHTS * place + 1 for place, word in enumerate(words)}
        fans: dict[tuple[Word, int], Fan] = {}
        for word in words:
            if word.governor and word.governor in self._middle:
                key = word.governor, LEFT if word.place < word.governor.place else RIGHT
                if key not in fans:
                    fans[key] = Fan(*key)
                fans[key].dependents.append(word)
            else:
                self.top = word
        self.fans = list(fans.values())
        self.heads = {fan.head for fan in self.fans}
        self.levels = self._stack(head)
        # The level that each upright reaches. That of the top word comes from above all.
        self._reach = [0] * (UPRIGHTS * len(words))
        self._reach[self._middle[self.top]] = self.levels + 1
        for fan in self.fans:
            self._reach[self._middle[fan.head] + fan.side] = fan.level
            for word in fan.dependents:
                self._reach[self._middle[word]] = fan.level
        self.labels = [self._label(word, fan) for fan in self.fans for word in fan.dependents]

    def _stack(self, head: Word) -> int:
        """Put each fan over the shorter ones that it meets, then again to level the rule's two."""
        spans: dict[Fan, tuple[int, int]] = {}
        for fan in self.fans:
            foot = self._middle[fan.head] + fan.side
            first, last = self._middle[fan.dependents[0]], self._middle[fan.dependents[-1]]
            spans[fan] = min(foot, first), max(foot, last) + 1
        # An arc counts as longer than those that its dependent sends back past its head.
        lengths: dict[tuple[Word, int], int] = {}
        shortest_first = sorted(self.fans, key=lambda fan: fan.head.subtree.bit_count())
        for fan in shortest_first:
            below = (lengths.get((word, -fan.side), 0) for word in fan.dependents)
            lengths[fan.head, fan.side] = max(spans[fan][1] - spans[fan][0], *below)
        shortest_first.sort(key=lambda fan: lengths[fan.head, fan.side])

        def stack(rule_level: int) -> set[int]:
            heights = [0] * (UPRIGHTS * len(self.words))
            for fan in shortest_first:
                first, end = spans[fan]
                fan.level = max(max(heights[first:end]) + 1, rule_level * (fan.head is head))
                heights[first:end] = [fan.level] * (end - first)
            return {fan.level for fan in self.fans if fan.head is head}

        levels = stack(1)
        # They cannot be level if an arc passes under one and over the other.
        if len(levels) > 1 and len(stack(max(levels))) > 1:
            stack(1)
        return max((fan.level for fan in self.fans), default=0)

    def _label(self, word: Word, fan: Fan) -> Label:
        """From the dependent towards its head, as far as the next joint or crossing."""
        near = self._middle[word]
        if self._reach[near - fan.side] >= fan.level:
            near -= fan.side
        far = near - fan.side
        while self._reach[far] < fan.level:
            far -= fan.side
        return Label(word, fan, self._upright(min(near, far)), self._upright(max(near, far)))

    def _upright(self, number: int) -> Upright:
        return Upright(self.words[number // UPRIGHTS], number % UPRIGHTS - 1)
