"""The rows of an export as a file: its columns, and how each cell is written."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from treereview.render.spreadsheets import as_csv, as_tsv

if TYPE_CHECKING:
    from treereview.annotations.model import Vote
    from treereview.gold.exports import OccurrenceRow, RuleRow

TABLE_FORMATS = ("csv", "tsv", "jsonl")
_SAID = ("verdict", "scope", "note", "annotator", "time", "votes")
_RULE_COLUMNS = ("rule", "count", "judged", *_SAID)
_OCCURRENCE_COLUMNS = ("file", "line", "id", "span", "phrase", "words", "rule", *_SAID)
# These follow only if the file has an entry on a node.
_RULE_NODE_COLUMNS = ("judged_nodes", "node_errors")
_OCCURRENCE_NODE_COLUMNS = ("label", "relation")
_LINE_BREAKING = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")
"""JSON may hold these as they are, but some readers end a line there, or cannot decode them."""


def table_file(rows: Iterable[RuleRow | OccurrenceRow], columns: Sequence[str], form: str) -> bytes:
    if form == "jsonl":
        return "".join(_json_line(row, columns) for row in rows).encode()
    cells = ([_cell(name, value) for name, value in _record(row, columns).items()] for row in rows)
    return (as_csv if form == "csv" else as_tsv)(columns, cells)


def columns_of(by_rule: bool, with_nodes: bool) -> tuple[str, ...]:
    if by_rule:
        return _RULE_COLUMNS + _RULE_NODE_COLUMNS * with_nodes
    return _OCCURRENCE_COLUMNS + _OCCURRENCE_NODE_COLUMNS * with_nodes


def _record(row: RuleRow | OccurrenceRow, columns: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(row.said if name in _SAID else row, name) for name in columns}


def row_json(row: RuleRow | OccurrenceRow, columns: Sequence[str]) -> dict[str, object]:
    entry: dict[str, object] = {}
    for name, value in _record(row, columns).items():
        if name == "rule":
            entry |= {"mother": value.mother, "daughters": value.daughters}
        elif name == "votes":
            keys = "annotator", "verdict", "note", "time"
            entry[name] = [{key: getattr(vote, key) for key in keys} for vote in value]
        else:
            entry[name] = value
    return entry


def _json_line(row: RuleRow | OccurrenceRow, columns: Sequence[str]) -> str:
    line = json.dumps(row_json(row, columns), ensure_ascii=False)
    return _LINE_BREAKING.sub(lambda found: f"\\u{ord(found[0]):04x}", line) + "\n"


def _cell(name: str, value: Any) -> object:
    match name:
        case "rule":
            return str(value)
        case "span":
            return json.dumps(value)  # As 3-5, a spreadsheet would make a date of it.
        case "phrase" | "words":
            return " ".join(value)
        case "votes":
            return "; ".join(map(_vote, value))
    return value


def _vote(vote: Vote) -> str:
    return f"{vote.annotator}: {vote.verdict or 'no verdict'}" + f" ({vote.note})" * bool(vote.note)
