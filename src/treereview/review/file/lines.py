"""The layout of an annotation file: one entry a line, in a stable order."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable

from treereview.review.file.entries import JsonObject, judgement_to_json
from treereview.review.file.header import LISTS, header_to_json
from treereview.review.file.queue import queue_to_json
from treereview.review.file.sample import sample_to_json
from treereview.review.file.syntax import encode
from treereview.review.verdicts import Header, Judgement, Key, PlaceKey, QueueRecord, Sample

# A key made of plain tuples, which sort and hash at C speed.
Position = tuple[str, tuple[str, ...], PlaceKey | None]


def position(key: Key) -> Position:
    """What an entry is sorted by within its list."""
    rule, place = key
    return rule.mother, rule.daughters, place


class Lines:
    """The serialised entries of a file, kept so that one change costs one line."""

    def __init__(self, entries: Iterable[tuple[Judgement, str]]) -> None:
        """Take judgements with the text that they were read from, or "" for a new one."""
        lists: list[dict[Position, bytes]] = [{} for _ in LISTS]
        for judgement, source in entries:
            lists[judgement.place is not None][position(judgement.key)] = _line(judgement, source)
        self._positions = [sorted(lines) for lines in lists]
        self._lines = [
            [lines[at] for at in positions]
            for lines, positions in zip(lists, self._positions, strict=True)
        ]
        # The sample and the queue that were last written, and their lines.
        self._assigned: tuple[Sample | None, QueueRecord | None] = None, None
        self._assigned_lines = b""

    def set(self, key: Key, judgement: Judgement | None) -> None:
        """Add, replace or remove one line."""
        on_occurrence, at = key[1] is not None, position(key)
        positions, lines = self._positions[on_occurrence], self._lines[on_occurrence]
        start = bisect_left(positions, at)
        old = slice(start, start + (positions[start : start + 1] == [at]))
        lines[old] = [_line(judgement)] if judgement else []
        positions[old] = [at] if judgement else []

    def dump(self, header: Header) -> bytes:
        """The whole file."""
        parts = [b"{"]
        for key, value in header_to_json(header).items():
            parts += b"\n ", encode(key), b": ", encode(value), b","
        if (assigned := (header.sample, header.queue)) != self._assigned:
            self._assigned, self._assigned_lines = assigned, _assigned_lines(*assigned)
        parts.append(self._assigned_lines)
        for name, lines in zip(LISTS, self._lines, strict=True):
            parts += b"\n ", encode(name), b": ["
            if lines:
                parts += lines
                parts[-1] = parts[-1].removesuffix(b",") + b"\n "
            parts += b"]", b","
        parts[-1] = b"\n}\n"
        return b"".join(parts)


def _assigned_lines(sample: Sample | None, queue: QueueRecord | None) -> bytes:
    sampled = _rule_a_line("sample", sample_to_json(sample)) if sample else b""
    return sampled + (_rule_a_line("queue", queue_to_json(queue)) if queue else b"")


def _rule_a_line(key: str, values: JsonObject) -> bytes:
    """An object whose list of "rules" comes last, after its other keys on one line."""
    rules = b",".join(b"\n  " + encode(rule) for rule in values.pop("rules"))
    return b'\n %b: %b, "rules": [%b\n ]},' % (
        encode(key),
        encode(values).removesuffix(b"}"),
        rules,
    )


def _line(judgement: Judgement, source: str = "") -> bytes:
    reusable = source and "\n" not in source and "\\u" not in source
    return b"\n  %b," % (source.encode() if reusable else encode(judgement_to_json(judgement)))
