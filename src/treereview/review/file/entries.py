"""One entry of an annotation file, from and to JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from unicodedata import normalize

from treereview.grammar.rule import Rule
from treereview.review.file.syntax import (
    KINDS,
    ContentError,
    listed,
    optional,
    quoted,
    required,
    unknown,
)
from treereview.review.verdicts import Judgement, Place, Verdict, Vote

JsonObject = dict[str, Any]

PLACE_KEYS = {"file", "line", "id", "sentence", "span", "copy", "nth"}
DECISION_KEYS = {"verdict", "note", "time", "annotator", "count", "seen", "repair"}
RULE_KEYS = DECISION_KEYS | {"mother", "daughters", "words", "replaced", "votes"}
OCCURRENCE_KEYS = RULE_KEYS | PLACE_KEYS
VOTE_KEYS = {"annotator", "verdict", "note", "time", "repair"}
VERDICTS = {verdict.value: verdict for verdict in Verdict}


def judgement_from_json(entry: object, on_occurrence: bool) -> Judgement:
    """Read an item of "verdicts" or of "occurrences"."""
    if not isinstance(entry, dict):
        raise ContentError(f"an entry should be {KINDS[dict]}, not {quoted(entry)}")
    return Judgement(
        rule=rule_from_json(entry),
        verdict=_verdict(entry),
        note=optional(entry, "note", str, ""),
        time=optional(entry, "time", str, ""),
        place=replace(place_from_json(entry), extra={}) if on_occurrence else None,
        words=optional(entry, "words", str, ""),
        count=None if entry.get("count") is None else required(entry, "count", int),
        seen=tuple(map(place_from_json, listed(entry, "seen", dict))),
        annotator=optional(entry, "annotator", str, ""),
        replaced=listed(entry, "replaced", dict),
        extra=unknown(entry, OCCURRENCE_KEYS if on_occurrence else RULE_KEYS),
        votes=tuple(map(_vote, listed(entry, "votes", dict))),
        repair=optional(entry, "repair", dict, {}) or None,
    )


def rule_from_json(entry: Mapping[str, Any]) -> Rule:
    """Read "mother" and "daughters". Spaces that an editor left around a label are trimmed."""
    mother = required(entry, "mother", str)
    if not required(entry, "daughters", list):
        raise ContentError('"daughters" is empty, but a rule has at least one')
    return Rule(_label(mother), tuple(map(_label, listed(entry, "daughters", str))))


def _label(text: str) -> str:
    return normalize("NFC", text.strip(" \t\r\n"))


def _vote(values: JsonObject) -> Vote:
    try:
        return Vote(
            annotator=required(values, "annotator", str),
            verdict=_verdict(values),
            note=optional(values, "note", str, ""),
            time=optional(values, "time", str, ""),
            repair=optional(values, "repair", dict, {}) or None,
            extra=unknown(values, VOTE_KEYS),
        )
    except ContentError as error:
        raise ContentError(f'in "votes", {error}') from None


def _verdict(entry: JsonObject) -> Verdict | None:
    if entry.get("verdict") is None:
        return None
    name = required(entry, "verdict", str)
    if name not in VERDICTS:
        raise ContentError(f"{quoted(name)} is not a verdict; use one of {', '.join(Verdict)}")
    return VERDICTS[name]


def place_from_json(values: JsonObject) -> Place:
    """Read an item of "seen", or the place in an entry on an occurrence."""
    file = required(values, "file", str)
    if len(required(values, "span", list)) != 2:
        raise ContentError(f'"span" should be a start and an end, not {quoted(values["span"])}')
    start, end = listed(values, "span", int)
    return Place(
        file=file,
        line=required(values, "line", int),
        sentence=required(values, "sentence", str),
        span=(start, end),
        id=optional(values, "id", str, ""),
        copy=optional(values, "copy", int, 0),
        nth=optional(values, "nth", int, 0),
        extra=unknown(values, PLACE_KEYS),
    )


def judgement_to_json(judgement: Judgement) -> JsonObject:
    """An entry, without the keys that have their default values."""
    place = judgement.place
    entry = rule_to_json(judgement.rule) | decision_to_json(judgement)
    if place:
        entry |= _place_to_json(place)
    entry |= _filled(
        words=judgement.words,
        votes=[vote_to_json(vote) for vote in judgement.votes],
        replaced=list(judgement.replaced),
    )
    return entry | unknown(judgement.extra, OCCURRENCE_KEYS if place else RULE_KEYS)


def rule_to_json(rule: Rule) -> JsonObject:
    """The two keys that name a rule."""
    return {"mother": rule.mother, "daughters": list(rule.daughters)}


def vote_to_json(vote: Vote) -> JsonObject:
    """An item of "votes"."""
    said = _filled(
        verdict=vote.verdict and vote.verdict.value,
        note=vote.note,
        time=vote.time,
        repair=dict(vote.repair or {}),
    )
    return {"annotator": vote.annotator} | said | unknown(vote.extra, VOTE_KEYS)


def decision_to_json(judgement: Judgement) -> JsonObject:
    """The part of an entry that says what was decided, when, by whom and on what evidence."""
    entry = _filled(
        verdict=judgement.verdict and judgement.verdict.value,
        note=judgement.note,
        time=judgement.time,
        annotator=judgement.annotator,
    )
    if judgement.count is not None:
        entry["count"] = judgement.count
    seen = [_place_to_json(place) for place in judgement.seen]
    return entry | _filled(seen=seen, repair=dict(judgement.repair or {}))


def _place_to_json(place: Place) -> JsonObject:
    return {
        "file": place.file,
        "line": place.line,
        **_filled(id=place.id),
        "sentence": place.sentence,
        "span": list(place.span),
        **_filled(copy=place.copy, nth=place.nth),
        **unknown(place.extra, PLACE_KEYS),
    }


def _filled(**values: object) -> JsonObject:
    return {key: value for key, value in values.items() if value}
