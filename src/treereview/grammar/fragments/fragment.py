"""A fragment as a value."""

from __future__ import annotations

from typing import NamedTuple


class Step(NamedTuple):
    """One rule of a fragment, and where it hangs. A tag over its word counts as a rule."""

    depth: int
    """Below the fragment's root."""
    place: int
    """Among her sisters, from 0."""
    mother: str
    daughters: tuple[str, ...] = ()
    word: str | None = None
    """Only a tag has one."""


class Fragment(NamedTuple):
    """Rules that hang together, each mother before her daughters.

    >>> print(Fragment((Step(0, 0, "SBAR", ("IN", "S")), Step(1, 0, "IN", word="if"))))
    (SBAR (IN if) S)

    In a dependency tree a daughter is a relation. Opened up, she is written like `obj:NOUN`.
    """

    steps: tuple[Step, ...]

    @property
    def size(self) -> int:
        return len(self.steps)

    def __str__(self) -> str:
        # Last to first, so that a step's daughters are written before she is.
        below: dict[int, list[tuple[Step, str]]] = {}
        for step in reversed(self.steps):
            parts = list(step.daughters) if step.word is None else [step.word]
            for daughter, inside in below.pop(step.depth + 1, []):
                role = parts[daughter.place]
                name = role if role == daughter.mother else f"{role}:{daughter.mother}"
                parts[daughter.place] = f"({name} {inside})"
            below.setdefault(step.depth, []).append((step, " ".join(parts)))
        root, inside = below[0][0]
        return f"({root.mother} {inside})"
