"""Find and judge annotation errors in treebanks. These names are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.annotations.model import Verdict
    from treereview.api import Treebank, load
    from treereview.errors import TreereviewError
    from treereview.grammar.rule import Rule
    from treereview.review.listing import Occurrence, RankedRule
    from treereview.treebank.treebank import Problem

__version__ = "0.1.0"
__all__ = [
    "Occurrence",
    "Problem",
    "RankedRule",
    "Rule",
    "Treebank",
    "TreereviewError",
    "Verdict",
    "load",
]


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts without NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'treereview' has no attribute '{name}'")
    return getattr(
        import_module("treereview.annotations.model" if name == "Verdict" else "treereview.api"),
        name,
    )


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
