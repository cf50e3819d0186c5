"""Bad sentences for the fine task: a good one with one word inserted, deleted or replaced.

The kinds of error follow Foster and Andersen 2009, but the words come from the treebank, so that
any language will do. A function word is inserted or deleted. A word is replaced by a real one that
has another tag and is nearly the same: "then" for "the", or "binding" for "binds".
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from random import Random

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from treereview.grammaticality.sentences import Words
from treereview.grammaticality.tagger import Tagged

_FUNCTION_WORDS = 100
_REPLACEMENTS = 5000
"""So many of the commonest words may replace others."""
_LONGEST_ENDING, _SHORTEST_STEM = 3, 4
_TRIES = 20


class Editor:
    def __init__(self, sentences: Iterable[Tagged]) -> None:
        pairs = Counter(pair for sentence in sentences for pair in sentence if _is_plain(pair[0]))
        self._count: Counter[str] = Counter()
        self._tag: dict[str, str] = {}
        for (word, tag), count in pairs.most_common():
            self._count[word] += count
            self._tag.setdefault(word, tag)
        common = [word for word, _ in self._count.most_common()]
        closed = _closed_classes(pairs)
        function_words = [word for word in common if self._tag[word] in closed] or common
        self.function_words = function_words[:_FUNCTION_WORDS]
        self._common = common[:_REPLACEMENTS]
        self._forms: dict[str, list[str]] = defaultdict(list)
        for word in self._common:
            for stem in _stems(word):
                self._forms[stem].append(word)

    def spoilt(self, words: Words, random: Random, real: Container[Words]) -> Words | None:
        """The three kinds of error are equally likely. None if the sentence allows none."""
        for _ in range(_TRIES if self.function_words else 0):
            edited = random.choice((self._insert, self._delete, self._replace))(words, random)
            if edited and edited not in real:
                return edited
        return None

    def _drawn(self, words: list[str], random: Random) -> str:
        return random.choices(words, [self._count[word] for word in words])[0]

    def _insert(self, words: Words, random: Random) -> Words:
        # Neither first nor last, where a capital or a full stop would give it away.
        place = random.randrange(1, max(len(words), 2))
        return (*words[:place], self._drawn(self.function_words, random), *words[place:])

    def _delete(self, words: Words, random: Random) -> Words | None:
        if places := [place for place, word in enumerate(words) if word in self.function_words]:
            place = random.choice(places)
            return (*words[:place], *words[place + 1 :])
        return None

    def _replace(self, words: Words, random: Random) -> Words | None:
        for place in random.sample(range(len(words)), len(words)):
            if others := self.confusable(words[place]):
                return (*words[:place], self._drawn(others, random), *words[place + 1 :])
        return None

    def confusable(self, word: str) -> list[str]:
        """The words with another tag that are one letter away, or have the same stem."""
        if word not in self._tag:
            return []
        near = process.extract(
            word, self._common, scorer=Levenshtein.distance, score_cutoff=1, limit=None
        )
        others = {other for other, _, _ in near}
        others.update(form for stem in _stems(word) for form in self._forms.get(stem, ()))
        return sorted(other for other in others if self._tag[other] != self._tag[word])


def _is_plain(word: str) -> bool:
    return word[:1].isalpha() and word == word.lower()


def _stems(word: str) -> list[str]:
    shortest = max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM)
    return [word[:length] for length in range(shortest, len(word) + 1)]


def _closed_classes(pairs: Counter[tuple[str, str]]) -> set[str]:
    """The tags whose words occur only once less than a quarter as often as words at large do."""
    tokens: Counter[str] = Counter()
    for (_, tag), count in pairs.items():
        tokens[tag] += count
    once = Counter(tag for (_, tag), count in pairs.items() if count == 1)
    return {tag for tag in tokens if 4 * once[tag] * tokens.total() < once.total() * tokens[tag]}
