"""A plot as a value, and its axes. `plot_text` and `plot_svg` draw it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Series:
    name: str
    points: tuple[Point, ...]
    joined: bool = True
    """Whether a line runs through the points, in the order given."""


@dataclass(frozen=True)
class Plot:
    """A point that is not finite, or not above 0 on a logarithmic axis, is left out."""

    title: str
    x_name: str
    y_name: str
    series: tuple[Series, ...]
    log_x: bool = False
    log_y: bool = False

    def axes(self, x_ticks: int, y_ticks: int) -> tuple[Axis, Axis]:
        """Axes that hold every point, with about so many ticks."""
        points = [point for series in self.series for point in self.shown(series)]
        return (
            Axis.around([x for x, _ in points], x_ticks, self.log_x),
            Axis.around([y for _, y in points], y_ticks, self.log_y),
        )

    def shown(self, series: Series) -> list[Point]:
        def fits(value: float, log: bool) -> bool:
            return math.isfinite(value) and (value > 0 or not log)

        return [(x, y) for x, y in series.points if fits(x, self.log_x) and fits(y, self.log_y)]

    @property
    def axis_names(self) -> tuple[str, str]:
        note = " (log scale)"
        return self.x_name + note * self.log_x, self.y_name + note * self.log_y


@dataclass(frozen=True)
class Axis:
    """It starts and ends on a tick.

    >>> Axis.around([3, 97], 5).labels
    ['0', '20', '40', '60', '80', '100']
    >>> Axis.around([3, 970], 5, log=True).labels
    ['1', '10', '100', '1,000']
    """

    ticks: tuple[float, ...]
    log: bool = False

    @classmethod
    def around(cls, values: Sequence[float], steps: int, log: bool = False) -> Axis:
        """Ticks at round numbers. Whole values get whole ticks."""
        scaled = [math.log10(value) for value in values] if log else values
        low, high = min(scaled, default=0), max(scaled, default=1)
        if math.isclose(low, high):
            high = low + max(1, abs(low) / 10)
        step = _round_step((high - low) / max(steps, 1))
        if log or all(value == int(value) for value in values):
            step = max(step, 1)
        first, last = math.floor(round(low / step, 9)), math.ceil(round(high / step, 9))
        ticks = [n * step for n in range(first, last + 1)]
        return cls(tuple(10.0**tick if log else tick for tick in ticks), log)

    def share(self, value: float) -> float:
        """How far along the axis a value stands, from 0 to 1."""
        values = self.ticks[0], value, self.ticks[-1]
        low, middle, high = map(math.log10, values) if self.log else values
        return (middle - low) / (high - low)

    @property
    def labels(self) -> list[str]:
        return [f"{tick:,.12g}" for tick in self.ticks]


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 ... (or 0.5, 0.2 ...) that is large enough."""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * times for times in (1, 2, 5, 10) if unit * times >= least * (1 - 1e-9))
