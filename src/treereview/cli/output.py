"""Results to standard output; progress and warnings to standard error."""

import codecs
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from treereview.render.glyphs import ASCII, UNICODE, Glyphs
from treereview.render.lines import Line, plain, safe

if TYPE_CHECKING:
    from rich.progress import Progress

_FORMULA_STARTS = ("=", "+", "-", "@", '"')


def warn(message: str) -> None:
    print(f"treereview: {safe(message)}", file=sys.stderr)


def wants_ascii(asked: bool) -> bool:
    return asked or not codecs.lookup(sys.stdout.encoding or "ascii").name.startswith("utf")


def glyphs_for(asked_ascii: bool) -> Glyphs:
    return ASCII if wants_ascii(asked_ascii) else UNICODE


@contextmanager
def progress_bar(doing: str, ascii: bool = False) -> Iterator[Callable[[float], None]]:
    """A bar that appears with the first report, and only on a terminal."""
    bars: list[Progress] = []

    def report(share: float) -> None:
        if not sys.stderr.isatty():
            return
        if not bars:
            from rich.console import Console
            from rich.progress import Progress, TaskProgressColumn, TextColumn

            # With no columns given, there is a bar as well.
            columns = (TextColumn(doing), TaskProgressColumn()) if ascii else ()
            bars.append(
                Progress(
                    *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
                )
            )
            bars[0].add_task(doing, total=1)
            bars[0].start()
        bars[0].update(bars[0].task_ids[0], completed=share)

    try:
        yield report
    finally:
        for bar in bars:
            bar.stop()


def print_json(value: dict[str, Any]) -> None:
    """The items of each list go on lines of their own, which suits grep and diff."""

    def written(item: Any) -> str:
        if isinstance(item, list) and item and isinstance(item[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, item)) + "\n ]"
        return json.dumps(item)

    print("{" + ",\n ".join(f"{json.dumps(k)}: {written(v)}" for k, v in value.items()) + "}")


def as_text(cell: object) -> str:
    """A cell that no spreadsheet takes for a formula, and no terminal for a command."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    return "'" + safe(cell) if cell.lstrip().startswith(_FORMULA_STARTS) else safe(cell)


def print_tsv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    sys.stdout.writelines("\t".join(map(as_text, row)) + "\n" for row in (header, *rows))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
    """`align` has a < or a > for each column."""
    cells = [[safe(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "  ".join(f"{{:{side}{width}}}" for side, width in zip(align, widths, strict=True))
    sys.stdout.writelines(layout.format(*row).rstrip() + "\n" for row in cells)


def print_lines(lines: Iterable[Line]) -> None:
    if not sys.stdout.isatty():
        sys.stdout.writelines(plain(line).rstrip() + "\n" for line in lines)
        return
    from rich.console import Console
    from rich.text import Text

    from treereview.render.styles import STYLES

    console = Console()
    for line in lines:
        console.print(Text.assemble(*((text, STYLES[role]) for text, role in line)), soft_wrap=True)
