"""The table of formats. The help reads it, so a format's module is imported on first use."""

from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treereview.treebank.formats.format import Format

FORMAT_NAMES = ("conllu", "export", "tiger", "alpino", "discbracket", "brackets")
"""Each is a module here with a `FORMAT`. Of copies in two formats, the earlier is preferred."""


@cache
def format_named(name: str) -> "Format":
    found: Format = resolve_name(f"{__package__}.{name}:FORMAT")
    return found


@cache
def by_precedence() -> tuple[str, ...]:
    return tuple(sorted(FORMAT_NAMES, key=lambda name: -format_named(name).precedence))


def recognised(text: bytes) -> str | None:
    """The format of a file's text, which is UTF-8 with plain line ends."""
    return next((name for name in by_precedence() if format_named(name).recognises(text)), None)
