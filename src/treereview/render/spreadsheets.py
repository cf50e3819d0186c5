"""Rows as TSV or CSV, in which a spreadsheet takes text for text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from treereview.render.lines import safe

_FORMULA_STARTS = ("=", "+", "-", "@", '"')
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_CONVERTED = re.compile(rf"(?=.*\d)(?:[\d\s.,:/%$€£()+-]|{_MONTH}|[ap]m|e(?=[-+\d]))+", re.I)
"""What a spreadsheet would turn into a date, a time, or a number that is written otherwise."""


def as_text(cell: object) -> str:
    """A cell that no spreadsheet takes for a formula, and no terminal for a command."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    return "'" + safe(cell) if cell.lstrip().startswith(_FORMULA_STARTS) else safe(cell)


def as_tsv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """One line for each row: a tab or a line end in a cell is written as an escape."""
    return "".join("\t".join(map(as_text, row)) + "\n" for row in (header, *rows)).encode()


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """RFC 4180, with the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(cell: object) -> object:
    """
    >>> [_csv_cell(cell) for cell in ("=1+1", "3-4", "007", "May 5", "12", "5 cats")]
    ["'=1+1", "'3-4", "'007", "'May 5", '12', '5 cats']
    """
    if not isinstance(cell, str):
        return cell
    text = "\n".join(map(safe, re.split(r"\r\n?|\n", cell)))
    is_converted = _CONVERTED.fullmatch(text) and not _WHOLE_NUMBER.fullmatch(text)
    return "'" + text if is_converted or _FORMULA.match(text) else text
