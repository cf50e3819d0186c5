"""`export`."""

import json
import re
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from treereview.cli.destination import write_result
from treereview.cli.loading import load_judged, status
from treereview.cli.output import warn
from treereview.cli.spreadsheet import as_csv, as_tsv
from treereview.errors import TreereviewError
from treereview.grammar.rule import Rule
from treereview.review.gold.exports import Export, OccurrenceRow, RuleRow
from treereview.review.gold.source_trees import trees_text
from treereview.review.ledger import Ledger
from treereview.review.verdicts import Verdict, Vote

__all__ = ["export", "write_result"]

_BY_ENDING = {".csv": "csv", ".jsonl": "jsonl", ".patch": "patch", ".diff": "patch"}
_SAID = ("verdict", "scope", "note", "annotator", "time", "votes")
_RULE_COLUMNS = ("rule", "count", "judged", *_SAID)
_OCCURRENCE_COLUMNS = ("file", "line", "id", "span", "phrase", "words", "rule", *_SAID)
_LINE_BREAKING = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")
"""JSON may hold these as they are, but some readers end a line there, or cannot decode them."""

Row = RuleRow | OccurrenceRow


def export(given: Namespace) -> int:
    form = given.format or _BY_ENDING.get(
        given.output.suffix.lower() if given.output else "", "tsv"
    )
    wanted = [Verdict(name) for name in given.verdicts or ()]
    if form == "patch" and wanted and Verdict.ERROR not in wanted:
        raise TreereviewError("a patch mends errors, so --verdict cannot leave them out")
    opened = load_judged(given)
    assert opened.store is not None
    if form == "patch":
        from treereview.cli.patch import export_patch

        return export_patch(given, opened)

    table = opened.ranker.table
    gold = Export(Ledger(table, opened.store), wanted)
    by_rule = given.by == "rule" and form != "trees"
    if form == "trees":
        data = trees_text(table.treebank, gold.trees()).encode()
        is_empty = not data
    else:
        rows: list[Row] = [*gold.by_rule()] if by_rule else [*gold.by_occurrence()]
        data = _written(rows, _RULE_COLUMNS if by_rule else _OCCURRENCE_COLUMNS, form)
        is_empty = not rows
    write_result(given, opened, data)
    for caution in gold.cautions(by_rule):
        warn(caution)
    if is_empty:
        warn(f"{opened.store.path} has no {'such ' * bool(wanted)}verdicts to export")
    return status(given, opened)


def _written(rows: Iterable[Row], columns: tuple[str, ...], form: str) -> bytes:
    records = (
        {name: getattr(row.said if name in _SAID else row, name) for name in columns}
        for row in rows
    )
    if form == "jsonl":
        return "".join(map(_json_line, records)).encode()
    cells = ([_cell(name, value) for name, value in record.items()] for record in records)
    return (as_csv if form == "csv" else as_tsv)(columns, cells)


def _json_line(record: dict[str, Any]) -> str:
    entry: dict[str, object] = {}
    for name, value in record.items():
        if isinstance(value, Rule):
            entry |= {"rule": str(value), "mother": value.mother, "daughters": value.daughters}
        elif name == "votes":
            keys = "annotator", "verdict", "note", "time"
            entry[name] = [{key: getattr(vote, key) for key in keys} for vote in value]
        else:
            entry[name] = value
    line = json.dumps(entry, ensure_ascii=False)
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
