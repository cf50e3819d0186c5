"""A plot as SVG, which stands alone as a file or inside a page. It loads and runs nothing."""

from collections.abc import Iterator

from rich.cells import cell_len

from treereview.render.lines import safe
from treereview.render.plots import Axis, Plot, Point
from treereview.render.svg import escaped

_LEFT, _RIGHT, _TOP, _BOTTOM = 80, 620, 44, 340
"""The edges of the area between the axes."""
_LEGEND_ROW, _LETTER = 20, 8
_MOST_MARKS = 12
"""On a line through many points."""

# Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SHAPES = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",  # circle
    "m0 -5l4.5 8h-9z",  # triangle
    "m-3.5 -3.5h7v7h-7z",  # square
    "m0 -5l5 5l-5 5l-5 -5z",  # diamond
    "m0 5l4.5 -8h-9z",  # triangle on its tip
)


def plot_svg(plot: Plot) -> str:
    """Each series has a mark of its own as well as a colour."""
    x_axis, y_axis = plot.axes(6, 6)
    x_name, y_name = plot.axis_names
    longest = max((cell_len(safe(series.name)) for series in plot.series), default=0)
    width = max(_RIGHT + 50 + _LETTER * longest, _LEFT + 10 * cell_len(safe(plot.title)))
    height = max(_BOTTOM + 56, _TOP + _LEGEND_ROW * (len(plot.series) + 1))
    turned = f'text-anchor="middle" transform="rotate(-90 18 {(_TOP + _BOTTOM) / 2})"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="13">',
        f"<title>{escaped(plot.title)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        _text(_LEFT, 24, plot.title, 'font-size="15" font-weight="bold"'),
        _text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, x_name, 'text-anchor="middle"'),
        _text(18, (_TOP + _BOTTOM) / 2, y_name, turned),
        *_grid(x_axis, y_axis),
    ]
    for number, series in enumerate(plot.series):
        points = [(_across(x_axis, x), _up(y_axis, y)) for x, y in plot.shown(series)]
        row = _TOP + _LEGEND_ROW * number + 6
        parts += _series(number, points, series.joined)
        parts += [_marks(number, [(_RIGHT + 24, row)]), _text(_RIGHT + 36, row + 4, series.name)]
    return "\n".join([*parts, "</svg>\n"])


def _across(axis: Axis, value: float) -> float:
    return _LEFT + axis.share(value) * (_RIGHT - _LEFT)


def _up(axis: Axis, value: float) -> float:
    return _BOTTOM - axis.share(value) * (_BOTTOM - _TOP)


def _grid(x_axis: Axis, y_axis: Axis) -> Iterator[str]:
    for tick, label in zip(x_axis.ticks, x_axis.labels, strict=True):
        x = _across(x_axis, tick)
        yield f'<path d="M{x:.1f} {_TOP}V{_BOTTOM}" stroke="#ddd"/>'
        yield _text(x, _BOTTOM + 20, label, 'text-anchor="middle"')
    for tick, label in zip(y_axis.ticks, y_axis.labels, strict=True):
        y = _up(y_axis, tick)
        yield f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#ddd"/>'
        yield _text(_LEFT - 8, y + 4, label, 'text-anchor="end"')
    yield f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="black"/>'


def _series(number: int, points: list[Point], joined: bool) -> Iterator[str]:
    if joined:
        course = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        colour = _COLOURS[number % len(_COLOURS)]
        yield f'<polyline points="{course}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
        points = points[:: -(len(points) // _MOST_MARKS + 1)]
    yield _marks(number, points)


def _marks(number: int, points: list[Point]) -> str:
    """Once every shape has been used filled, they are used hollow."""
    colour = _COLOURS[number % len(_COLOURS)]
    hollow, shape = divmod(number % (2 * len(_SHAPES)), len(_SHAPES))
    outline = "".join(f"M{x:.1f} {y:.1f}{_SHAPES[shape]}" for x, y in points)
    return f'<path d="{outline}" fill="{"white" if hollow else colour}" stroke="{colour}"/>'


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escaped(text)}</text>'
