"""Bad sentences for the coarse task: what a trigram model says (Cherry and Quirk 2008).

>>> model = TrigramModel([("a", "b", "c"), ("a", "b")])
>>> [len(words) for words in model.as_long_as([("x", "y")], Random(0), set()) if words]
[2]
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from random import Random

from treereview.grammaticality.sentences import Words

EDGE = ""
"""In place of a word, before and after a sentence."""
_DISCOUNT = 0.75
_TRIES_EACH, _TRIES_MORE = 40, 5000


class TrigramModel:
    """With interpolated Kneser-Ney smoothing."""

    def __init__(self, sentences: Iterable[Words]) -> None:
        self._counts: Counter[Words] = Counter()
        """Of a trigram, its tokens. Of a shorter one, how many kinds of word come before it."""
        self._after: dict[Words, list[str]] = defaultdict(list)
        """Each word that follows a context, as often as it is counted there."""
        for words in sentences:
            padded = (EDGE, EDGE, *words, EDGE)
            for start in range(len(padded) - 2):
                for skipped in range(3):
                    gram = padded[start + skipped : start + 3]
                    self._counts[gram] += 1
                    self._after[gram[:-1]].append(gram[-1])
                    if self._counts[gram] > 1:
                        break

    def next_word(self, context: Words, random: Random) -> str:
        """A token is drawn; with the share that the discount takes, a shorter context is tried."""
        while context:
            if context in self._after:
                word = random.choice(self._after[context])
                if random.random() * self._counts[*context, word] >= _DISCOUNT:
                    return word
            context = context[1:]
        return random.choice(self._after[()])

    def _sentence(self, longest: int, random: Random) -> Words:
        """It is cut off once it is too long."""
        words: Words = (EDGE, EDGE)
        while len(words) <= longest + 2 and (word := self.next_word(words[-2:], random)) != EDGE:
            words += (word,)
        return words[2:]

    def as_long_as(
        self, good: Sequence[Words], random: Random, real: Container[Words]
    ) -> list[Words | None]:
        """For each sentence, a new one that ends by itself after as many words, if one came up."""
        waiting: dict[int, list[int]] = defaultdict(list)
        for number, words in enumerate(good):
            waiting[len(words)].append(number)
        made: dict[Words, int] = {}
        for _ in range(_TRIES_EACH * len(good) + _TRIES_MORE):
            if not waiting:
                break
            words = self._sentence(max(waiting), random)
            if len(words) in waiting and words not in real and words not in made:
                numbers = waiting[len(words)]
                made[words] = numbers.pop(random.randrange(len(numbers)))
                if not numbers:
                    del waiting[len(words)]
        by_number = {number: words for words, number in made.items()}
        return [by_number.get(number) for number in range(len(good))]
