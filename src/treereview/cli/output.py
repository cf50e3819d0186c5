"""Results to standard output; progress and warnings to standard error."""

import codecs
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from treereview.render.glyphs import ASCII, UNICODE, Glyphs
from treereview.render.lines import Line, plain, safe

if TYPE_CHECKING:
    from rich.progress import Progress

_FORMULA_STARTS = ("=", "+", "-", "@", '"')
_bars: list["Progress"] = []
"""The one that is on the screen."""


def warn(message: str) -> None:
    print(f"treereview: {safe(message)}", file=sys.stderr)


def wants_ascii(asked: bool) -> bool:
    return asked or not codecs.lookup(sys.stdout.encoding or "ascii").name.startswith("utf")


def glyphs_for(asked_ascii: bool) -> Glyphs:
    return ASCII if wants_ascii(asked_ascii) else UNICODE


def has_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


@contextmanager
def progress_bar(doing: str, ascii: bool = False) -> Iterator[Callable[[float | None], None]]:
    """A bar that appears with the first report, on a terminal that has no other.

    Work that cannot tell how far it has come reports None, and the time so far is shown.
    """
    own: list[Progress] = []
    is_over = False

    def report(share: float | None) -> None:
        if not (is_over or _bars) and sys.stderr.isatty():
            own.append(_new_bar(doing, wants_ascii(ascii), is_measured=share is not None))
            _bars.extend(own)
            own[0].start()
        for bar in own:
            bar.update(bar.task_ids[0], completed=share)

    try:
        yield report
    finally:
        is_over = True  # What was built meanwhile may keep `report`, and call it later.
        for bar in own:
            _bars.clear()
            bar.stop()


def _new_bar(doing: str, ascii: bool, is_measured: bool) -> "Progress":
    from rich import progress
    from rich.console import Console

    columns: list[progress.ProgressColumn] = [progress.TextColumn(doing, markup=False)]
    columns += [] if ascii else [progress.BarColumn()]
    columns += [progress.TaskProgressColumn() if is_measured else progress.TimeElapsedColumn()]
    columns += [progress.TimeRemainingColumn()] if is_measured and not ascii else []
    console = Console(stderr=True)
    bar = progress.Progress(*columns, console=console, transient=True, redirect_stdout=False)
    bar.add_task(doing, total=1 if is_measured else None)
    return bar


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

    from treereview.cli.settings import read_settings
    from treereview.render.theme import TERMINAL

    theme = read_settings().theme
    # A theme that has a background of its own might not be legible on the terminal's.
    styles = (theme if theme and not theme.page else TERMINAL).styles
    console = Console()
    for line in lines:
        console.print(Text.assemble(*((text, styles[role]) for text, role in line)), soft_wrap=True)
