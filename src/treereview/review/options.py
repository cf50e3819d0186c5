"""What a user asks to have opened. None means that the choice is left to the program."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    paths: tuple[str, ...]
    score: str | None = None
    labels: str | None = None
    empties: str | None = None
    scheme: str | None = None
    reference: tuple[str, ...] = ()
    encoding: str | None = None
    annotations: Path | None = None
    annotator: str | None = None
    unblind: bool = False
    """Whether to open the whole treebank even if the annotation file has a sample."""
    cache: bool = True
    input_format: str | None = None
    grammaticality: Path | None = None
    """A model that gives hints."""
