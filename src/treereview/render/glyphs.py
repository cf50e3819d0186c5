"""The characters that we draw with."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Strokes:
    """Branches of one weight. Each piece is one cell wide."""

    across: str
    down: str
    first: str
    """Over the first daughter."""
    middle: str
    last: str
    mother: str
    """Under the mother."""
    cross: str
    """Under the mother and over a daughter."""
    fork: str
    """In an outline, before a daughter with more to follow."""
    corner: str
    """In an outline, before the last daughter."""


@dataclass(frozen=True, slots=True)
class Glyphs:
    """Every character on the screen that is neither a letter nor from the treebank."""

    arrow: str
    ellipsis: str
    cursor: str
    dot: str
    divider: str
    triangle: str
    light: Strokes
    heavy: Strokes
    """For the rule's own branches, which must stand out without colour."""


UNICODE = Glyphs(
    arrow="→",
    ellipsis="…",
    cursor="▶",
    dot="·",
    divider="│",
    triangle="△",
    light=Strokes(*"─│┌┬┐┴┼├└"),
    heavy=Strokes(*"━┃┏┳┓┻╋┣┗"),
)
ASCII = Glyphs(
    arrow="->",
    ellipsis="...",
    cursor=">",
    dot="-",
    divider="|",
    triangle="^",
    light=Strokes(*"-|++++++`"),
    heavy=Strokes(*"=########"),
)
