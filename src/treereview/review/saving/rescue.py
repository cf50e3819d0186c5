"""The last resort for verdicts that cannot be saved where they belong."""

from __future__ import annotations

import glob
import os
import time
from contextlib import suppress
from pathlib import Path

from treereview.errors import AnnotationError
from treereview.review import durable
from treereview.review.file.annotation_file import Annotations, dump, read_annotations
from treereview.review.saving.store_header import mismatch, moved_to
from treereview.review.verdicts import Header, Judgement


def write_rescue(name: str, header: Header, judgements: tuple[Judgement, ...]) -> Path | None:
    """Write a new, private annotation file in the first folder that takes it."""
    stamp = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(3).hex()}"
    for folder in _state_folder, _temporary_folder:
        with suppress(OSError, RuntimeError):  # the second is for an unknown home folder
            path = folder() / f"{name[:50]}.rescued-{stamp}.json"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600, exist_ok=False)
            try:
                durable.replace_file(path, dump(Annotations(moved_to(header, path), judgements)))
            except OSError:
                path.unlink()
                raise
            return path
    return None


def newer_rescue(annotation_file: Path, header: Header) -> Path | None:
    """The latest rescue copy of a file, if the file has not been saved since."""
    pattern = f"{glob.escape(annotation_file.stem[:50])}.rescued-*.json"
    copies: list[tuple[float, Path]] = []
    for folder in _state_folder, _temporary_folder:
        with suppress(OSError, RuntimeError):
            readable = (copy for copy in folder().glob(pattern) if os.access(copy, os.R_OK))
            copies += [(copy.stat().st_mtime, copy) for copy in readable]
    saved = annotation_file.stat().st_mtime if annotation_file.exists() else 0
    for time_written, copy in sorted(copies, reverse=True):
        with suppress(AnnotationError):
            if time_written > saved and not mismatch(read_annotations(copy).header, header):
                return copy
    return None


def _state_folder() -> Path:
    import platformdirs

    return platformdirs.user_state_path("treereview", appauthor=False)


def _temporary_folder() -> Path:
    import tempfile

    return Path(tempfile.gettempdir())
