"""`export`."""

import json
import re
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Verdict, Vote
from treereview.cli.destination import check_output, format_of, write_result
from treereview.cli.json_results import json_text, rule_json
from treereview.cli.loading import load_judged, status
from treereview.cli.output import warn
from treereview.cli.spreadsheet import as_csv, as_tsv
from treereview.errors import TreereviewError
from treereview.gold.exports import Export, OccurrenceRow, RuleRow, trees_text
from treereview.workspace import Opened

_SAID = ("verdict", "scope", "note", "annotator", "time", "votes")
_RULE_COLUMNS = ("rule", "count", "judged", *_SAID)
_OCCURRENCE_COLUMNS = ("file", "line", "id", "span", "phrase", "words", "rule", *_SAID)
_LINE_BREAKING = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")
"""JSON may hold these as they are, but some readers end a line there, or cannot decode them."""

Row = RuleRow | OccurrenceRow


def export(given: Namespace) -> int:
    form = format_of(given)
    wanted = [Verdict(name) for name in given.verdicts or ()]
    if form == "patch" and wanted and Verdict.ERROR not in wanted:
        raise TreereviewError("a patch mends errors, so --verdict cannot leave them out")
    check_output(given, given.output)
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
        data = _written(rows, by_rule, form, opened)
        is_empty = not rows
    write_result(given.output, opened, data)
    for caution in gold.cautions(by_rule):
        warn(caution)
    if is_empty:
        warn(f"{opened.store.path} has no {'such ' * bool(wanted)}verdicts to export")
    return status(given, opened)


def _written(rows: Iterable[Row], by_rule: bool, form: str, opened: Opened) -> bytes:
    if form == "json":
        name = "rules" if by_rule else "occurrences"
        return json_text({name: list(map(row_json, rows))}, [opened]).encode()
    if form == "jsonl":
        return "".join(map(_json_line, rows)).encode()
    cells = ([_cell(name, value) for name, value in _record(row).items()] for row in rows)
    columns = _RULE_COLUMNS if by_rule else _OCCURRENCE_COLUMNS
    return (as_csv if form == "csv" else as_tsv)(columns, cells)


def _record(row: Row) -> dict[str, Any]:
    columns = _RULE_COLUMNS if isinstance(row, RuleRow) else _OCCURRENCE_COLUMNS
    return {name: getattr(row.said if name in _SAID else row, name) for name in columns}


def row_json(row: Row) -> dict[str, object]:
    entry: dict[str, object] = {}
    for name, value in _record(row).items():
        if name == "rule":
            entry |= rule_json(value)
        elif name == "votes":
            keys = "annotator", "verdict", "note", "time"
            entry[name] = [{key: getattr(vote, key) for key in keys} for vote in value]
        else:
            entry[name] = value
    return entry


def _json_line(row: Row) -> str:
    line = json.dumps(row_json(row), ensure_ascii=False)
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
