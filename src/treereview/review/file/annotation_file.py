"""The annotation file as a whole. docs/annotation-file.md describes the format."""

from __future__ import annotations

import codecs
import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import repeat
from pathlib import Path

from treereview.errors import AnnotationError
from treereview.review import durable
from treereview.review.file.entries import judgement_from_json
from treereview.review.file.header import LISTS, header_from_json
from treereview.review.file.lines import Lines, Position
from treereview.review.file.syntax import ContentError, Outline, read_outline
from treereview.review.file.three_way import keep_later
from treereview.review.file.usual_entry import USUAL_ENTRY, usual_judgement
from treereview.review.verdicts import Header, Judgement
from treereview.treebank.text import decode_saved


@dataclass(frozen=True, slots=True)
class Annotations:
    """What a file holds: a header, and one judgement for each key."""

    header: Header
    judgements: tuple[Judgement, ...] = ()
    # The text that each judgement was read from, which spares a store from serialising it again.
    sources: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def lines(self) -> Lines:
        """The entries as they were read, ready to be changed and written."""
        return Lines(zip(self.judgements, self.sources or repeat(""), strict=False))


def read_annotations(path: Path) -> Annotations:
    """Read a file that must exist. An empty one has the default header and no judgements."""
    data = read_bytes(path)
    if not data and not path.exists():
        raise AnnotationError(f"cannot read {path}: there is no such file")
    return parse(data, str(path))


def read_bytes(path: Path) -> bytes:
    """The content of an annotation file, which is empty if the file is new or blank."""
    try:
        data = durable.read_file(path)
    except OSError as error:
        raise AnnotationError(f"cannot read {path}: {durable.explain(error)}") from error
    return b"" if data.isspace() or data == codecs.BOM_UTF8 else data


# At start-up a file is read for its settings and then opened as a store: parse it once.
@lru_cache(maxsize=1)
def parse(data: bytes, name: str) -> Annotations:
    """Read the content of a file. The name is for messages."""
    if not data:
        return Annotations(Header())
    try:
        text = decode_saved(data)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        cause = "this is not UTF-8 text; if it was edited, save it again as UTF-8"
        raise AnnotationError(f"{name}, line {line}: {cause}") from None
    try:
        with _collector_paused():
            return _interpret(read_outline(text, LISTS, USUAL_ENTRY), text)
    except ContentError as error:
        if error.offset is not None:
            line = text.count("\n", 0, error.offset) + 1
            name = f"{name}, line {line}"
        raise AnnotationError(f"{name}: {error}") from None


def dump(annotations: Annotations) -> bytes:
    """The content of a file with this header and these judgements."""
    return Lines((judgement, "") for judgement in annotations.judgements).dump(annotations.header)


def refuse_existing(path: Path) -> None:
    """Raise AnnotationError if anything has this name, even a link that leads nowhere."""
    if os.path.lexists(path):
        raise AnnotationError(f"{path} exists already and is left as it is; choose another name")


def write_new(path: Path, annotations: Annotations) -> None:
    """Write a file that must not exist yet, or raise AnnotationError and leave nothing."""
    data = dump(annotations)
    try:
        path.touch(exist_ok=False)  # of two programs that want one name, only one gets it
        try:
            durable.replace_file(path, data)
        except BaseException:
            with suppress(OSError):
                path.unlink()
            raise
    except OSError as error:
        refuse_existing(path)
        raise AnnotationError(f"cannot write {path}: {durable.explain(error)}") from error


def _interpret(outline: Outline, text: str) -> Annotations:
    try:
        header = header_from_json(outline.values)
    except ContentError as error:
        raise ContentError(str(error), outline.offsets.get(error.key, 0)) from None
    found: dict[Position, tuple[Judgement, str]] = {}
    for name in LISTS:
        on_occurrence = name == "occurrences"
        for entry, start, end in outline.items.get(name, ()):
            try:
                if isinstance(entry, re.Match):
                    judgement = usual_judgement(entry, on_occurrence)
                else:
                    judgement = judgement_from_json(entry, on_occurrence)
            except ContentError as error:
                raise ContentError(str(error), start) from None
            rule, place = judgement.rule, judgement.place
            at = rule.mother, rule.daughters, place.key if place else None
            if at in found:
                found[at] = keep_later(found[at][0], judgement), ""
            else:
                found[at] = judgement, text[start:end]
    kept = [pair for pair in found.values() if pair[0].verdict or not pair[0].is_blank]
    return Annotations(header, tuple([j for j, _ in kept]), tuple([source for _, source in kept]))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Parsing makes many objects and no cycles, so a search for cycles would only slow it."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
