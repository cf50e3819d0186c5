"""Make docs/screenshot.svg from the real program, running the demo in a pseudo-terminal.

    .venv/bin/python scripts/screenshot.py [FILE]

It needs no particular font: each word is fitted to its cells, and lines are drawn as lines.
"""

import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import chdir
from html import escape
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import pyte
from pyte.screens import Char

ROOT = Path(__file__).resolve().parents[1]
COLUMNS, ROWS = 108, 29
WIDTH, HEIGHT, MARGIN = 9, 18, 10
"""Of a cell, and around the screen."""
FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"
KEYBOARD_PROTOCOL = re.compile(r"\x1b\[[<>]\d*u")
"""pyte would print these."""
ARMS = {"UP": (0, -1), "DOWN": (0, 1), "LEFT": (-1, 0), "RIGHT": (1, 0)}


def captured() -> list[list[Char]]:
    """The screen with a suspect, its reasons and its repair."""
    sys.path.insert(0, str(ROOT))
    from tests.tui.terminal import LEAVES_SCREEN, Terminal

    with TemporaryDirectory() as folder, chdir(folder):
        Path("config.toml").write_text('theme = "dark"\n')
        variables = {
            "TREEREVIEW_CONFIG": "config.toml",
            "XDG_CACHE_HOME": folder,
            "XDG_STATE_HOME": folder,
            "TERM": "xterm-256color",
            "COLORTERM": "truecolor",
        }
        arguments = "sample:demo", "--list", "suspects", "--annotator", "a"
        with Terminal(*arguments, size=(COLUMNS, ROWS), **variables) as terminal:
            terminal.wait_for("Case 1").wait_for("Repair").send("aa")
            wanted = "Why", "Repair?", "Annotated the other way", "2 errors", "saved to"
            terminal.wait_until(lambda: all(text in terminal.text for text in wanted), wanted)
            # The keys are dealt with in order, so the screen is whole by the time that it ends.
            assert terminal.send("q").wait_for_end() == 0
    drawn = terminal.output.rpartition(LEAVES_SCREEN)[0]
    screen = pyte.Screen(COLUMNS, ROWS)
    pyte.Stream(screen).feed(KEYBOARD_PROTOCOL.sub("", drawn))
    return [[screen.buffer[y][x] for x in range(COLUMNS)] for y in range(ROWS)]


def ink(cell: Char) -> str:
    return "#" + (cell.bg if cell.reverse else cell.fg)


def paper(cell: Char) -> str:
    return "#" + (cell.fg if cell.reverse else cell.bg)


def is_line(cell: Char) -> bool:
    return "\u2500" <= cell.data <= "\u257f"


def arms(character: str) -> Iterator[tuple[int, int, float]]:
    """The direction and the thickness of each line from the middle of a box-drawing character."""
    name = unicodedata.name(character).replace("VERTICAL", "UP DOWN")
    name = name.replace("HORIZONTAL", "LEFT RIGHT")
    thickness = 1.0
    for part in name.split(" AND "):
        words = part.split()
        if {"HEAVY", "DOUBLE", "LIGHT", "SINGLE"} & set(words):
            thickness = 3.0 if {"HEAVY", "DOUBLE"} & set(words) else 1.0
        yield from ((*ARMS[word], thickness) for word in words if word in ARMS)


def runs(row: list[Char], key) -> Iterator[tuple[int, list[Char]]]:
    """Neighbours that are alike, with the column of the first."""
    for _, run in groupby(enumerate(row), lambda placed: key(placed[1])):
        columns, cells = zip(*run, strict=True)
        yield columns[0], list(cells)


def backgrounds(screen: list[list[Char]], page: str) -> Iterator[str]:
    for y, row in enumerate(screen):
        for x, cells in runs(row, paper):
            if paper(cells[0]) != page:
                size = f'width="{len(cells) * WIDTH}" height="{HEIGHT}"'
                yield f'<rect x="{x * WIDTH}" y="{y * HEIGHT}" {size} fill="{paper(cells[0])}"/>'


def lines(screen: list[list[Char]]) -> Iterator[str]:
    strokes: dict[tuple[str, float], str] = {}
    for y, row in enumerate(screen):
        for x, cell in enumerate(row):
            for right, down, thickness in arms(cell.data) if is_line(cell) else ():
                middle = f"M{(x + 0.5) * WIDTH:g} {(y + 0.5) * HEIGHT + 0.5:g}"
                arm = f"{middle}l{right * WIDTH / 2:g} {down * HEIGHT / 2:g}"
                strokes[ink(cell), thickness] = strokes.get((ink(cell), thickness), "") + arm
    for (colour, thickness), path in strokes.items():
        yield f'<path stroke="{colour}" stroke-width="{thickness}" d="{path}"/>'


def words(screen: list[list[Char]]) -> Iterator[str]:
    def style(cell: Char) -> str:
        if cell.data.isspace() or is_line(cell):
            return ""
        bold, underlined = ' font-weight="bold"', ' text-decoration="underline"'
        return f'fill="{ink(cell)}"' + bold * cell.bold + underlined * cell.underscore

    for y, row in enumerate(screen):
        for x, cells in runs(row, style):
            if style(cells[0]):
                place = f'x="{x * WIDTH}" y="{y * HEIGHT + 14}" textLength="{len(cells) * WIDTH}"'
                text = escape("".join(cell.data for cell in cells))
                yield f"<text {place} {style(cells[0])}>{text}</text>"


def svg(screen: list[list[Char]]) -> str:
    page = paper(screen[ROWS // 2][0])
    width, height = COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN
    size = f'width="{width}" height="{height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">',
        f'<rect {size} rx="8" fill="{page}"/>',
        f'<g transform="translate({MARGIN} {MARGIN})" font-family="{FONTS}" font-size="15"'
        ' stroke-linecap="square">',
        *backgrounds(screen, page),
        *lines(screen),
        *words(screen),
        "</g></svg>\n",
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs/screenshot.svg"
    target.write_text(svg(captured()), encoding="utf-8")
