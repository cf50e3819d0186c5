"""A short cut for reading an entry that is exactly as this program writes it.

Files are read at start-up. One pattern checks such an entry whole, so its "seen" list can stay
text until it is needed. An entry with anything else in it, such as an escape or an unknown key,
does not match and is read as JSON by `entries`, with the same result.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import overload
from unicodedata import is_normalized

from treereview.grammar.rule import Rule
from treereview.review.file.entries import VERDICTS, judgement_from_json, place_from_json
from treereview.review.verdicts import Judgement, Place, Verdict

TEXT = r'[^"\\\x00-\x1f]*+'
LABEL = rf"(?! ){TEXT}(?<! )"
NUMBER = r"(?:0|[1-9][0-9]{0,15}+)"


def _place_pattern(text: str, number: str) -> str:
    return (
        rf'"file": "{text}", "line": {number}(?:, "id": "{text}")?+, "sentence": "{text}"'
        rf', "span": \[{number}, {number}\](?:, "copy": {number})?+(?:, "nth": {number})?+'
    )


SEEN_PLACE = rf"\{{{_place_pattern(TEXT, NUMBER)}\}}"
USUAL_ENTRY = re.compile(
    rf'\{{"mother": "({LABEL})", "daughters": \["({LABEL}(?:", "{LABEL})*+)"\]'
    rf'(?:, "verdict": "({"|".join(Verdict)})")?+(?:, "note": "({TEXT})")?+'
    rf'(?:, "time": "({TEXT})")?+(?:, "annotator": "({TEXT})")?+(?:, "count": ({NUMBER}))?+'
    rf'(?:, "seen": (\[{SEEN_PLACE}(?:, {SEEN_PLACE})*+\]))?+'
    rf'(?:, {_place_pattern(f"({TEXT})", f"({NUMBER})")}(?:, "words": "({TEXT})")?)?\}}'
)


def usual_judgement(match: re.Match[str], on_occurrence: bool) -> Judgement:
    """The judgement in a match of USUAL_ENTRY."""
    groups = match.groups("")
    mother, daughters, verdict, note, time, annotator, count, seen, file, line = groups[:10]
    if bool(line) != on_occurrence or not is_normalized("NFC", f"{mother} {daughters}"):
        return judgement_from_json(json.loads(match[0]), on_occurrence)
    place, words = None, ""
    if on_occurrence:
        name, sentence, start, end, copy, nth, words = groups[10:]
        span = int(start), int(end)
        place = Place(file, int(line), sentence, span, name, int(copy or 0), int(nth or 0))
    return Judgement(
        Rule(mother, tuple(daughters.split('", "'))),
        VERDICTS.get(verdict),
        note,
        time,
        place,
        words,
        int(count) if count else None,
        SavedPlaces(seen) if seen else (),
        annotator,
    )


class SavedPlaces(Sequence[Place]):
    """The places in a checked "seen" list, built when first used. It equals the tuple of them."""

    __slots__ = ("_built", "_text")

    def __init__(self, text: str) -> None:
        self._text = text
        self._built: tuple[Place, ...] = ()

    def _places(self) -> tuple[Place, ...]:
        if not self._built:
            self._built = tuple(map(place_from_json, json.loads(self._text)))
        return self._built

    @overload
    def __getitem__(self, index: int) -> Place: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Place]: ...
    def __getitem__(self, index: int | slice) -> Place | Sequence[Place]:
        return self._places()[index]

    def __len__(self) -> int:
        return self._text.count('{"file": "')

    def __iter__(self) -> Iterator[Place]:
        return iter(self._places())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SavedPlaces):
            return self._text == other._text or self._places() == other._places()
        return self._places() == other

    def __hash__(self) -> int:
        return hash(self._places())

    def __repr__(self) -> str:
        return repr(self._places())
