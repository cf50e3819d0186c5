"""The names by which a pattern finds a label."""

from __future__ import annotations

import re

from treereview.treebank.labels import Notation

_TAGS = re.compile(r"[-=][^-=]*")


class Name(str):
    """A label as written, which also equals its shorter names.

    nltk.tgrep compares a name with `==`, and gives a regular expression the text itself.

    >>> label = Name.of("NP-SBJ-1", Notation.PENN)
    >>> [label == name for name in ("NP", "NP-SBJ", "NP-1", "NP-OBJ", "N")]
    [True, True, True, False, False]
    """

    _category: str
    _tags: frozenset[str]
    """What may follow the category, in any order, each with the sign before it."""
    _whole: frozenset[str]

    @classmethod
    def of(cls, label: str, notation: Notation) -> Name:
        category, function = notation.category(label), label.partition("\t")[2]
        written = label.removesuffix("\t").replace("\t", "-")
        whole = {written, category}
        if notation is Notation.DEPENDENCY:
            general = notation.daughter(label)
            whole |= {function, general, f"{category}-{general}"}
        tags = [] if notation is Notation.PLUS else _TAGS.findall(written[len(category) :])
        return cls._made(written, category, frozenset(tags), frozenset(whole))

    @classmethod
    def _made(cls, text: str, category: str, tags: frozenset[str], whole: frozenset[str]) -> Name:
        name = cls(text)
        name._category, name._tags, name._whole = category, tags, whole
        return name

    def __eq__(self, other: object) -> bool:
        if other in self._whole:
            return True
        if not (self._tags and isinstance(other, str) and other.startswith(self._category)):
            return False
        rest = other[len(self._category) :]
        return rest[:1] in "-=" and self._tags.issuperset(_TAGS.findall(rest))

    __hash__ = str.__hash__

    def __str__(self) -> str:
        return self

    def lower(self) -> Name:
        """For i@"np"."""
        tags, whole = (frozenset(map(str.lower, part)) for part in (self._tags, self._whole))
        return self._made(str.lower(self), self._category.lower(), tags, whole)
