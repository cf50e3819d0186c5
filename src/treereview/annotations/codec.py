"""The entries and the header of an annotation file, from and to JSON.

Every object keeps the keys that this version does not know, and writes them again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeVar
from unicodedata import normalize

from treereview.annotations.json_syntax import (
    TYPE_NAMES,
    ContentError,
    listed,
    optional,
    quoted,
    required,
    unknown,
)
from treereview.annotations.model import (
    ONE_STRATUM,
    Context,
    Header,
    Judgement,
    Place,
    QueuedRule,
    QueueRecord,
    Sample,
    SampledRule,
    TreebankRecord,
    Verdict,
    Vote,
    WordSpan,
)
from treereview.grammar.rule import Rule

JsonObject = dict[str, Any]
Part = TypeVar("Part")

FORMAT = "treereview-annotations"
VERSION = 1
LISTS = ("verdicts", "occurrences")
OPTIONAL_SETTINGS = ("scheme", "score", "encoding", "input_format")

PLACE_KEYS = {"file", "line", "id", "sentence", "span", "copy", "nth", "words", "context"}
CONTEXT_KEYS = {"before", "after", "twins", "alike", "overlapping", "lengths"}
DECISION_KEYS = {"verdict", "note", "time", "annotator", "count", "seen", "repair"}
RULE_KEYS = DECISION_KEYS | {"mother", "daughters", "replaced", "votes"}
OCCURRENCE_KEYS = RULE_KEYS | PLACE_KEYS
HEADER_KEYS = {
    *("format", "version", "annotator", "merged_from", "labels", "empties"),
    *OPTIONAL_SETTINGS,
    *("treebank", "sample", "queue"),
}
TREEBANK_KEYS = ("name", "path", "relative", "whole", "trees", "sketch")
QUEUE_KEYS = {"name", "rules"}
QUEUED_RULE_KEYS = {"mother", "daughters"}
SAMPLE_KEYS = {"blind", "seed", "count", "stratify", "score", "strata", "rules"}
SAMPLED_RULE_KEYS = {"mother", "daughters", "stratum"}
VOTE_KEYS = {"annotator", "verdict", "note", "time", "repair"}
VERDICTS = {verdict.value: verdict for verdict in Verdict}


def judgement_from_json(entry: object, on_occurrence: bool) -> Judgement:
    """Read an item of "verdicts" or of "occurrences"."""
    if not isinstance(entry, dict):
        raise ContentError(f"an entry should be {TYPE_NAMES[dict]}, not {quoted(entry)}")
    return Judgement(
        rule=rule_from_json(entry),
        verdict=_verdict(entry),
        note=optional(entry, "note", str, ""),
        time=optional(entry, "time", str, ""),
        place=_place(entry, {}) if on_occurrence else None,
        count=None if entry.get("count") is None else required(entry, "count", int),
        seen=tuple([_place(p, unknown(p, PLACE_KEYS)) for p in listed(entry, "seen", dict)]),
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


def _place(values: JsonObject, extra: JsonObject) -> Place:
    """Read an item of "seen", or the place in an entry on an occurrence."""
    file = required(values, "file", str)
    span = _span(values)
    return Place(
        file=file,
        line=required(values, "line", int),
        sentence=required(values, "sentence", str),
        span=span,
        id=optional(values, "id", str, ""),
        copy=optional(values, "copy", int, 0),
        nth=optional(values, "nth", int, 0),
        extra=extra,
        words=optional(values, "words", str, ""),
        context=_part(values, "context", _context),
    )


def _span(values: Mapping[str, Any]) -> WordSpan:
    if len(required(values, "span", list)) != 2:
        raise ContentError(f'"span" should be a start and an end, not {quoted(values["span"])}')
    start, end = listed(values, "span", int)
    return start, end


def _context(values: JsonObject) -> Context:
    return Context(
        before=optional(values, "before", str, ""),
        after=optional(values, "after", str, ""),
        twins=optional(values, "twins", int, 0),
        alike=listed(values, "alike", str),
        overlapping=tuple([_span({"span": span}) for span in listed(values, "overlapping", list)]),
        lengths=listed(values, "lengths", int),
        extra=unknown(values, CONTEXT_KEYS),
    )


def judgement_to_json(judgement: Judgement) -> JsonObject:
    """An entry, without the keys that have their default values."""
    place = judgement.place
    entry = rule_to_json(judgement.rule) | decision_to_json(judgement)
    if place:
        entry |= _place_to_json(place)
    entry |= _filled(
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
        **_filled(copy=place.copy, nth=place.nth, words=place.words),
        **({"context": _context_to_json(place.context)} if place.context else {}),
        **unknown(place.extra, PLACE_KEYS),
    }


def _context_to_json(context: Context) -> JsonObject:
    return _filled(
        before=context.before,
        after=context.after,
        twins=context.twins,
        alike=list(context.alike),
        overlapping=list(map(list, context.overlapping)),
        lengths=list(context.lengths),
    ) | unknown(context.extra, CONTEXT_KEYS)


def _filled(**values: object) -> JsonObject:
    return {key: value for key, value in values.items() if value}


def queue_from_json(values: JsonObject) -> QueueRecord:
    required(values, "rules", list)
    return QueueRecord(
        rules=tuple(_queued(n, item) for n, item in enumerate(listed(values, "rules", dict), 1)),
        name=optional(values, "name", str, ""),
        extra=unknown(values, QUEUE_KEYS),
    )


def _queued(number: int, item: JsonObject) -> QueuedRule:
    try:
        return QueuedRule(rule_from_json(item), unknown(item, QUEUED_RULE_KEYS))
    except ContentError as error:
        raise ContentError(f"rule {number}: {error}") from None


def queue_to_json(queue: QueueRecord) -> JsonObject:
    rules = [rule_to_json(q.rule) | unknown(q.extra, QUEUED_RULE_KEYS) for q in queue.rules]
    return {"name": queue.name, **unknown(queue.extra, QUEUE_KEYS), "rules": rules}


def sample_from_json(values: Mapping[str, Any]) -> Sample:
    """Read the value of "sample". Estimates rest on its strata, so they must fit its rules."""
    required(values, "rules", list)
    strata = required(values, "strata", dict)
    sample = Sample(
        rules=tuple(_sampled(n, item) for n, item in enumerate(listed(values, "rules", dict), 1)),
        blind=optional(values, "blind", bool, True),
        seed=optional(values, "seed", int, 0),
        count=optional(values, "count", str, ""),
        stratify=optional(values, "stratify", str, ""),
        score=optional(values, "score", str, ""),
        strata={name: required(strata, name, int) for name in strata},
        extra=unknown(values, SAMPLE_KEYS),
    )
    _check(sample)
    return sample


def _sampled(number: int, item: JsonObject) -> SampledRule:
    try:
        stratum = optional(item, "stratum", str, ONE_STRATUM)
        return SampledRule(rule_from_json(item), stratum, unknown(item, SAMPLED_RULE_KEYS))
    except ContentError as error:
        raise ContentError(f"rule {number}: {error}") from None


def _check(sample: Sample) -> None:
    for rule, times in Counter(sampled.rule for sampled in sample.rules).items():
        if times > 1:
            raise ContentError(f"the rule {quoted(str(rule))} is listed more than once")
    drawn = Counter(sampled.stratum for sampled in sample.rules)
    for name in (*drawn, *sample.strata):
        if name not in sample.strata:
            raise ContentError(f'the stratum {quoted(name)} is not in "strata"')
        if drawn[name] > sample.strata[name]:
            raise ContentError(f'the stratum {quoted(name)} has more rules than "strata" gives it')
        if sample.strata[name] > 10**8:
            raise ContentError(f"the stratum {quoted(name)} is larger than any grammar")


def sample_to_json(sample: Sample) -> JsonObject:
    """The value of "sample", with "rules" last."""
    rules = [
        rule_to_json(sampled.rule)
        | {"stratum": sampled.stratum}
        | unknown(sampled.extra, SAMPLED_RULE_KEYS)
        for sampled in sample.rules
    ]
    return {
        "blind": sample.blind,
        "seed": sample.seed,
        "count": sample.count,
        "stratify": sample.stratify,
        "score": sample.score,
        "strata": dict(sample.strata),
        **unknown(sample.extra, SAMPLE_KEYS),
        "rules": rules,
    }


def header_from_json(values: Mapping[str, Any]) -> Header:
    """Read the top-level values other than the lists of entries."""
    _check_format(values)
    for key in LISTS:
        listed(values, key, dict)  # it is among these values only if it is not a list
    return Header(
        annotator=optional(values, "annotator", str, ""),
        labels=_choice(values, "labels", "bare", "function"),
        empties=_choice(values, "empties", "keep", "drop"),
        scheme=_name(values, "scheme") or None,
        score=optional(values, "score", str, "") or None,
        treebank=_part(values, "treebank", _treebank),
        extra=unknown(values, {*HEADER_KEYS, *LISTS}),
        encoding=_name(values, "encoding") or None,
        input_format=_name(values, "input_format") or None,
        sample=_part(values, "sample", sample_from_json),
        merged_from=listed(values, "merged_from", str),
        queue=_part(values, "queue", queue_from_json),
    )


def _check_format(values: Mapping[str, Any]) -> None:
    if values.get("format") != FORMAT:
        cause = f'this is not a treereview annotation file (its "format" is not "{FORMAT}")'
        raise ContentError(cause, key="format")
    version = required(values, "version", int)
    if version > VERSION:
        raise ContentError(
            f"a newer treereview wrote this file (format version {version}, and this one reads"
            f" version {VERSION}); upgrade treereview to open it",
            key="version",
        )
    if version < 1:
        raise ContentError(f"there is no format version {version}", key="version")


def _choice(values: Mapping[str, Any], key: str, default: str, other: str) -> str:
    value = optional(values, key, str, default)
    if value not in (default, other):
        cause = f'"{key}" should be "{default}" or "{other}", not {quoted(value)}'
        raise ContentError(cause, key=key)
    return value


def _name(values: Mapping[str, Any], key: str) -> str:
    """A name that the system is asked for. U+DC80 to U+DCFF stand for bytes of a file's name."""
    name = optional(values, key, str, "")
    for char in name:
        if char == "\0" or "\ud800" <= char < "\udc80" or "\udcff" < char <= "\udfff":
            raise ContentError(f'"{key}" has \\u{ord(char):04x}, which no name can hold', key=key)
    return name


def _treebank(record: Mapping[str, Any]) -> TreebankRecord:
    return TreebankRecord(
        name=optional(record, "name", str, ""),
        path=_name(record, "path"),
        relative=_name(record, "relative"),
        whole=optional(record, "whole", bool, True),
        trees=optional(record, "trees", int, 0),
        sketch=listed(record, "sketch", str),
        extra=unknown(record, {*TREEBANK_KEYS}),
    )


def _part(
    values: Mapping[str, Any], key: str, read: Callable[[dict[str, Any]], Part]
) -> Part | None:
    if values.get(key) is None:
        return None
    part = required(values, key, dict)
    try:
        return read(part)
    except ContentError as error:
        raise ContentError(f'in "{key}", {error}', key=key) from None


def header_to_json(header: Header) -> dict[str, Any]:
    """The top-level values that take one line each, in the order in which they are written."""
    values: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "annotator": header.annotator,
        "labels": header.labels,
        "empties": header.empties,
    }
    values |= {key: value for key in OPTIONAL_SETTINGS if (value := getattr(header, key))}
    if header.merged_from:
        values["merged_from"] = list(header.merged_from)
    if record := header.treebank:
        known = {key: getattr(record, key) for key in TREEBANK_KEYS}
        values["treebank"] = known | unknown(record.extra, {*TREEBANK_KEYS})
    return values | unknown(header.extra, {*HEADER_KEYS, *LISTS})
