"""From a category back to a label as the treebank would write it, and labels that look alike."""

import re
from collections import Counter, defaultdict

from rapidfuzz import process
from rapidfuzz.distance import Indel

from treereview.grammar.table import RuleTable
from treereview.ranking.repairs.usage import Usage
from treereview.treebank.labels import Labels, Notation

_INDICES = re.compile(r"(?:[-=]\d+)+$")
_PLAIN_SHARE = 0.1
"""A category is written plain if so many of its tokens are; otherwise as it most often is."""


class Labelling:
    def __init__(self, table: RuleTable, usage: Usage) -> None:
        self._notation, self._labels, self._usage = table.treebank.notation, table.labels, usage
        self._forms: dict[str, Counter[str]] = defaultdict(Counter)
        """For each category, the tokens of its labels with their functions."""
        for label, count in usage.labels.items():
            self._forms[self._category(label)][self._form(label)] += count

    def _category(self, label: str) -> str:
        return self._notation.category(label, self._labels)

    def _form(self, label: str) -> str:
        return self._notation.category(label, Labels.FUNCTION)

    def written(self, category: str, old: str = "", word: str | None = None) -> str:
        """The label of a category that takes the place of a stored label, or of none.

        The old indices stay. So does the old function, unless the new category never has it:
        NP-SBJ-1 becomes S-SBJ-1, but PP-1.
        """
        if self._notation is Notation.PENN:
            indices = _INDICES.search(old) if not category.startswith("-") else None
            return self._with_function(category, old, word) + (indices[0] if indices else "")
        if self._notation is Notation.DEPENDENCY or self._labels is Labels.FUNCTION:
            return category
        if not old:
            return self._usual(category)
        if self._notation is Notation.PLUS:
            return "".join(old.rpartition("+")[:2]) + category
        return self._notation.shown(category + "\t" + old.partition("\t")[2])

    def _with_function(self, category: str, old: str, word: str | None) -> str:
        if self._labels is Labels.FUNCTION:
            return category
        kept = category + self._form(old).removeprefix(self._category(old))
        labels = self._usage.labels_of(word).most_common() if word else []
        own = [self._form(label) for label, _ in labels if self._category(label) == category]
        if kept in own or (old and not own and kept in self._forms[category]):
            return kept
        return own[0] if own else self._usual(category)

    def _usual(self, category: str) -> str:
        forms = self._forms[category]
        is_plain = forms[category] >= _PLAIN_SHARE * forms.total()
        return category if is_plain else forms.most_common(1)[0][0]


def likeness(one: str, other: str) -> float:
    """The share of their letters that two labels have in common, in whatever order.

    >>> likeness("CONPJ", "CONJP"), likeness("NB", "NP"), likeness("S", "NP")
    (1.0, 0.5, 0.0)
    """
    return Indel.normalized_similarity(_letters(one), _letters(other))


def _letters(label: str) -> str:
    return "".join(sorted(label))


class LookAlikes:
    """For a category, those that it could be a slip for: spelt much the same, and commoner."""

    def __init__(self, tokens: Counter[str], most: int) -> None:
        self._tokens, self._most = tokens, most
        self._names = [name for name, _ in tokens.most_common() if name]
        self._letters = list(map(_letters, self._names))
        self._rank = {name: rank for rank, name in enumerate(self._names)}
        self._found: dict[str, list[str]] = {}

    def __getitem__(self, category: str) -> list[str]:
        if category not in self._found:
            nearest = process.extract(
                _letters(category),
                self._letters[: self._rank.get(category)],
                scorer=Indel.normalized_similarity,
                limit=self._most,
                score_cutoff=0.5,
            )
            self._found[category] = [self._names[place] for _, _, place in nearest]
        return self._found[category]
