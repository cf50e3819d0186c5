"""A command, as the help and the parser know it."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum


class Task(Enum):
    """The headings of the help, in order."""

    JUDGE = "Judge rules"
    LOOK = "Look without the interface"
    GOLD = "From verdicts to gold data and a mended treebank"
    GRAMMAR = "Study the grammar"
    EVALUATE = "Measure"
    SET_UP = "Set up"


@dataclass(frozen=True)
class Command:
    name: str
    """One word, or two for one of a family, like "evaluate corrections"."""
    task: Task
    summary: str
    example: str
    """The arguments after the name."""
    run: str
    """module:function in this package, imported when the command runs."""
    add_options: Callable[[argparse.ArgumentParser], None]
