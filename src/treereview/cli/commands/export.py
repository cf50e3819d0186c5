"""`treereview export`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treereview.cli.options import (
    Parser,
    SharedOptions,
    add_ascii,
    add_file_format,
    add_paths,
    add_shared,
)
from treereview.cli.output import as_csv, as_tsv, json_text, report_patch, rule_json, warn
from treereview.errors import TreereviewError

if TYPE_CHECKING:
    from treereview.annotations.model import Vote
    from treereview.annotations.store import Store
    from treereview.gold.exports import OccurrenceRow, RuleRow
    from treereview.workspace import Workspace

SUMMARY = "write the verdicts as a table, trees or a patch"
EXAMPLE = "wsj/ -a gold.review.json --by occurrence -o gold.csv"

_FORMATS = ("tsv", "csv", "json", "jsonl", "trees", "patch")
_VERDICTS = ("error", "ungrammatical", "unclear", "correct")
_SAID = ("verdict", "scope", "note", "annotator", "time", "votes")
_RULE_COLUMNS = ("rule", "count", "judged", *_SAID)
_OCCURRENCE_COLUMNS = ("file", "line", "id", "span", "phrase", "words", "rule", *_SAID)
# These follow only if the file has an entry on a node.
_RULE_NODE_COLUMNS = ("judged_nodes", "node_errors")
_OCCURRENCE_NODE_COLUMNS = ("label", "relation")
_LINE_BREAKING = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")
"""JSON may hold these as they are, but some readers end a line there, or cannot decode them."""


@dataclass(frozen=True)
class Options(SharedOptions):
    by: str
    verdicts: list[str] | None
    format: str | None
    output: Path | None


def add_options(parser: Parser) -> None:
    add_paths(parser)
    parser.add_argument(
        "--by",
        choices=["rule", "occurrence"],
        default="rule",
        help="what a row is about, in all formats but trees and patch (default: %(default)s)",
    )
    add_verdict_choice(parser)
    add_file_format(parser, *_FORMATS)
    add_ascii(parser)
    add_shared(parser)


def add_verdict_choice(parser: Parser) -> None:
    parser.add_argument(
        "--verdict",
        dest="verdicts",
        action="append",
        choices=_VERDICTS,
        metavar="VERDICT",
        help=f"only this verdict: {', '.join(_VERDICTS)}; may be repeated",
    )


def run(options: Options) -> int:
    from treereview.annotations.model import Verdict
    from treereview.cli.destination import check_output, format_of, write_result
    from treereview.cli.opening import exit_status, open_treebank
    from treereview.gold.exports import Export, trees_text
    from treereview.workspace import VerdictUse

    form = format_of(options.format, options.output, _FORMATS)
    wanted = [Verdict(name) for name in options.verdicts or ()]
    if form == "patch" and wanted and Verdict.ERROR not in wanted:
        raise TreereviewError("a patch mends errors, so --verdict cannot leave them out")
    check_output(options.output, options)
    workspace = open_treebank(options, VerdictUse.REQUIRED)
    assert workspace.store is not None
    if form == "patch":
        return _export_patch(options, workspace, workspace.store)

    table = workspace.table
    gold = Export(workspace.ledger(), wanted)
    by_rule = options.by == "rule" and form != "trees"
    if form == "trees":
        data = trees_text(table.treebank, gold.trees()).encode()
        is_empty = not data
    else:
        rows: list[RuleRow | OccurrenceRow] = (
            [*gold.by_rule()] if by_rule else [*gold.by_occurrence()]
        )
        data = _written(rows, by_rule, gold.has_loci, form, workspace)
        is_empty = not rows
    write_result(options.output, workspace, data)
    for caution in gold.cautions(by_rule):
        warn(caution)
    if is_empty:
        warn(f"{workspace.store.path} has no {'such ' * bool(wanted)}verdicts to export")
    return exit_status(options, workspace)


def _written(
    rows: Iterable[RuleRow | OccurrenceRow],
    by_rule: bool,
    with_nodes: bool,
    form: str,
    workspace: Workspace,
) -> bytes:
    columns = columns_of(by_rule, with_nodes)
    if form == "json":
        name = "rules" if by_rule else "occurrences"
        return json_text({name: [row_json(row, columns) for row in rows]}, [workspace]).encode()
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
            entry |= rule_json(value)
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


def _export_patch(options: Options, workspace: Workspace, store: Store) -> int:
    from treereview.annotations.excerpt import ledger_of_excerpt
    from treereview.cli.destination import write_result
    from treereview.cli.opening import exit_status
    from treereview.repairs.patch import make_patch

    patch = make_patch(ledger_of_excerpt(workspace.table, store))
    write_result(options.output, workspace, patch.diff)
    return report_patch(patch, "no repair has been accepted") or exit_status(options, workspace)
