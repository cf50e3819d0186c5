"""A trigram tagger that guesses unknown words by their endings, after Brants 2000, "TnT".

It is nothing but counts, so it trains in a moment and is saved as plain data.

>>> tagger = Tagger.trained([[("the", "DT"), ("cats", "NNS")], [("run", "VB")]])
>>> tagger.tag(["the", "dogs"])
['DT', 'NNS']
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

Tagged = Sequence[tuple[str, str]]
"""Each word of a sentence, with its tag."""

EDGE = ""
"""In place of a tag, before and after a sentence."""
_RARE = 5
"""Words that occur at most so often show what unknown ones are like."""
_LONGEST_ENDING = 4
_MOST_TAGS = 6
_BEAM = 12


class Tagger:
    def __init__(
        self, lexicon: Mapping[str, Mapping[str, int]], trigrams: Mapping[tuple[str, ...], int]
    ) -> None:
        """`lexicon` counts the tags of each word."""
        self.lexicon, self.trigrams = lexicon, trigrams
        self._after: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for (first, second, tag), count in trigrams.items():
            for context in ((), (second,), (first, second)):
                self._after[context][tag] += count
        self._tags: Counter[str] = Counter()
        self._alike: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for word, tags in lexicon.items():
            for tag, count in tags.items():
                self._tags[tag] += count
            if sum(tags.values()) <= _RARE:
                for looks in _looks(word):
                    self._alike[looks].update(tags.keys())
        self._transitions: dict[tuple[str, str, str], float] = {}

    @classmethod
    def trained(cls, sentences: Iterable[Tagged]) -> Tagger:
        lexicon: dict[str, Counter[str]] = defaultdict(Counter)
        trigrams: Counter[tuple[str, ...]] = Counter()
        for sentence in sentences:
            for word, tag in sentence:
                lexicon[word][tag] += 1
            tags = [EDGE, EDGE, *(tag for _, tag in sentence), EDGE]
            trigrams.update(zip(tags, tags[1:], tags[2:], strict=False))
        return cls(dict(lexicon), trigrams)

    def tag(self, words: Sequence[str]) -> list[str]:
        paths: list[tuple[float, tuple[str, ...]]] = [(0.0, (EDGE, EDGE))]
        for choices in (*map(self._choices, words), [(EDGE, 0.0)]):
            best: dict[tuple[str, str], tuple[float, tuple[str, ...]]] = {}
            for score, tags in paths:
                for tag, fit in choices:
                    total = score + fit + self._transition(tags[-2], tags[-1], tag)
                    if (state := (tags[-1], tag)) not in best or total > best[state][0]:
                        best[state] = total, (*tags, tag)
            paths = sorted(best.values(), reverse=True)[:_BEAM]
        return list(paths[0][1][2:-1])

    def _choices(self, word: str) -> list[tuple[str, float]]:
        """A word's likeliest tags, each with the logarithm of P(word | tag) plus a constant."""
        tags: Mapping[str, float] | None = self.lexicon.get(word) or self.lexicon.get(word.lower())
        if not tags:
            alike = [self._alike[looks] for looks in _looks(word) if looks in self._alike]
            tags = _interpolated(alike, alike[0]) if alike else self._tags
        likeliest = sorted(tags.items(), key=lambda pair: (-pair[1], pair[0]))[:_MOST_TAGS]
        return [(tag, math.log(weight / self._tags[tag])) for tag, weight in likeliest]

    def _transition(self, first: str, second: str, tag: str) -> float:
        if (key := (first, second, tag)) not in self._transitions:
            contexts = ((), (second,), (first, second))
            seen = [self._after[context] for context in contexts if context in self._after]
            self._transitions[key] = math.log(_interpolated(seen, [tag])[tag])
        return self._transitions[key]


def _looks(word: str) -> Iterator[tuple[str, ...]]:
    """Ever narrower kinds of word that this one is of."""
    shape = "A" * word[:1].isupper() + "a" * any(map(str.islower, word))
    shape += "0" * any(map(str.isdigit, word))
    yield ()
    for length in range(min(len(word), _LONGEST_ENDING) + 1):
        yield shape, word[len(word) - length :]


def _interpolated(counts: Sequence[Counter[str]], tags: Iterable[str]) -> dict[str, float]:
    """Witten and Bell's estimate, from the counts in ever narrower contexts."""
    shares = dict.fromkeys(tags, 1 / (len(counts[0]) + 1))
    for seen in counts:
        kinds, total = len(seen), seen.total()
        shares = {tag: (seen[tag] + kinds * p) / (total + kinds) for tag, p in shares.items()}
    return shares
