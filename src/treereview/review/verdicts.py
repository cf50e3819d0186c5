"""What a reviewer has decided, as values."""

from __future__ import annotations

import hashlib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from treereview.grammar.rule import Rule

PlaceKey = tuple[str, str, tuple[int, int], int, int]
Key = tuple[Rule, PlaceKey | None]
# The keys of a JSON object that this version does not know, with their values.
Extra = Mapping[str, Any]


class Verdict(StrEnum):
    """The four things that a reviewer can say of a rule or an occurrence."""

    ERROR = "error"
    UNGRAMMATICAL = "ungrammatical"
    UNCLEAR = "unclear"
    CORRECT = "correct"


def digest(words: Sequence[str]) -> str:
    """Name a sentence by its words. Saved files depend on this, so it can never change.

    >>> digest(["abc"])
    'ba7816bf8f01'
    """
    text = unicodedata.normalize("NFC", " ".join(words))
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:12]


@dataclass(frozen=True, slots=True)
class Place:
    """An occurrence of a rule, described so that it is found again after an edit."""

    file: str
    line: int
    sentence: str  # the digest of its overt words
    span: tuple[int, int]  # overt words from 0, end exclusive
    id: str = ""  # the sentence's id
    copy: int = 0  # earlier sentences with the same words in this file
    nth: int = 0  # earlier occurrences of the rule over this span in this sentence
    extra: Extra = field(default_factory=dict, hash=False)

    @property
    def key(self) -> PlaceKey:
        """What stays the same when the sentence moves to another line."""
        return self.file, self.sentence, self.span, self.copy, self.nth


@dataclass(frozen=True, slots=True)
class Judgement:
    """A verdict, a note or both, on a rule or on one of its occurrences."""

    rule: Rule
    verdict: Verdict | None
    note: str = ""
    time: str = ""  # ISO 8601
    place: Place | None = None  # None if it is on the rule
    words: str = ""  # the sentence of that place, as text
    count: int | None = None  # how many occurrences the rule had when it was judged
    seen: Sequence[Place] = ()  # their places: a tuple, or what compares equal to one
    annotator: str = ""  # only if it differs from the file's
    replaced: tuple[Extra, ...] = field(default=(), hash=False)  # entries that lost in a merge
    extra: Extra = field(default_factory=dict, hash=False)

    @property
    def key(self) -> Key:
        """What is judged. A file holds one judgement for each key."""
        return self.rule, self.place.key if self.place else None

    @property
    def is_blank(self) -> bool:
        """Whether nothing in it is worth keeping."""
        return not (self.verdict or self.note or self.extra or self.replaced)


@dataclass(frozen=True, slots=True)
class TreebankRecord:
    """The treebank that was judged, described so that it is recognised when edited or moved."""

    name: str = ""
    path: str = ""  # of the file or the common folder, absolute
    relative: str = ""  # the same, from the annotation file's folder
    whole: bool = True  # whether that path was named itself, rather than files in it
    trees: int = 0
    sketch: tuple[str, ...] = ()  # digests of up to 32 sentences spread over it
    extra: Extra = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Header:
    """Who judged what, with which settings."""

    annotator: str = ""
    labels: str = "bare"  # or "function"
    empties: str = "keep"  # or "drop"
    scheme: str | None = None
    score: str | None = None  # the order last used
    treebank: TreebankRecord | None = None
    extra: Extra = field(default_factory=dict, hash=False)
