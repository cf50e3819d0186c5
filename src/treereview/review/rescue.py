"""The last resort for verdicts that cannot be saved where they belong."""

from __future__ import annotations

import os
import time
from contextlib import suppress
from pathlib import Path

from treereview.review import durable
from treereview.review.annotation_file import Annotations, dump
from treereview.review.store_header import moved_to
from treereview.review.verdicts import Header, Judgement


def write_rescue(name: str, header: Header, judgements: tuple[Judgement, ...]) -> Path | None:
    """Write a new, private annotation file in the first folder that takes it."""
    stamp = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(3).hex()}"
    for folder in _state_folder, _temporary_folder:
        with suppress(OSError, RuntimeError):  # the second is for an unknown home folder
            path = folder() / f"{name[:50]}.rescued-{stamp}.json"
            path.touch(0o600, exist_ok=False)
            try:
                durable.replace_file(path, dump(Annotations(moved_to(header, path), judgements)))
            except OSError:
                path.unlink()
                raise
            return path
    return None


def _state_folder() -> Path:
    import platformdirs

    return platformdirs.user_state_path("treereview", appauthor=False, ensure_exists=True)


def _temporary_folder() -> Path:
    import tempfile

    return Path(tempfile.gettempdir())
