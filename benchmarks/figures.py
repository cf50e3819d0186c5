"""A measured figure, and the targets that it is held to."""

import operator
from dataclasses import dataclass
from typing import Literal

_RELATIONS = {">=": operator.ge, "<=": operator.le, "<": operator.lt}


class NotMeasuredError(Exception):
    """A program failed, or did not do what was to be timed."""


@dataclass(frozen=True)
class Target:
    relation: Literal[">=", "<=", "<"]
    bound: float

    def met_by(self, value: float) -> bool:
        return bool(_RELATIONS[self.relation](value, self.bound))


def at_least(*bounds: float) -> tuple[Target, ...]:
    return tuple(Target(">=", bound) for bound in bounds)


def at_most(*bounds: float) -> tuple[Target, ...]:
    return tuple(Target("<=", bound) for bound in bounds)


def under(*bounds: float) -> tuple[Target, ...]:
    return tuple(Target("<", bound) for bound in bounds)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    targets: tuple[Target, ...] = ()
    """The easiest first."""
    basis: str = ""
    """What the value was worked out from."""

    @property
    def missed(self) -> bool:
        return not all(target.met_by(self.value) for target in self.targets)

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        outcomes = ", ".join(
            f"{target.relation} {target.bound:g} {'met' if target.met_by(self.value) else 'MISSED'}"
            for target in self.targets
        )
        return f"{self.name:<48}{value:>7} {self.unit:<3} {outcomes:<30} {self.basis}".rstrip()
