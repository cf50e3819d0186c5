"""The reviews that were opened last. The list is a convenience, so no fault in it is an error."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from treereview.annotations import durable

_KEPT = 20


@dataclass(frozen=True)
class Recent:
    """Its paths are absolute, apart from those in `arguments`."""

    treebank: str
    annotations: str
    folder: str
    """The current folder of the review."""
    arguments: tuple[str, ...]
    """Of `treereview review`: options as --name=value, then --, then the paths. Without -a."""
    was_saved: bool
    """Whether the annotation file has been seen to exist."""

    @property
    def options(self) -> tuple[str, ...]:
        """Once there is an annotation file, it knows better which order was last in use."""
        options = self.arguments[: self.arguments.index("--")]
        has_file = os.path.exists(self.annotations)  # noqa: PTH110 (Path's can raise)
        return tuple(o for o in options if not (has_file and o.startswith("--score=")))

    @property
    def command(self) -> list[str]:
        """The arguments that resume it, from its folder."""
        paths = self.arguments[self.arguments.index("--") :]
        return [f"--annotations={self.annotations}", *self.options, *paths]

    @property
    def missing(self) -> str:
        """A path that it needs and that is gone, if any."""
        in_archive = any(map(os.path.isfile, Path(self.treebank).parents))
        needed = [self.treebank] * (not in_archive) + [self.annotations] * self.was_saved
        return next((p for p in (*needed, self.folder) if not os.path.exists(p)), "")  # noqa: PTH110


def recents() -> list[Recent]:
    """The latest first."""
    try:
        entries = json.loads(_path().read_bytes())
    except (OSError, RuntimeError, ValueError):  # The second is for an unknown home folder.
        return []
    return list(filter(None, map(_recent, entries))) if isinstance(entries, list) else []


def remember(recent: Recent) -> None:
    known = recents()
    if known[:1] != [recent]:
        _write([recent, *(other for other in known if other.annotations != recent.annotations)])


def forget(recent: Recent) -> None:
    _write([other for other in recents() if other.annotations != recent.annotations])


def _recent(entry: object) -> Recent | None:
    match entry:
        case {
            "treebank": str(treebank),
            "annotations": str(annotations),
            "folder": str(folder),
            "arguments": list(arguments),
            "was_saved": bool(was_saved),
        } if "--" in arguments and all(isinstance(argument, str) for argument in arguments):
            return Recent(treebank, annotations, folder, tuple(arguments), was_saved)
    return None


def _write(entries: list[Recent]) -> None:
    with suppress(OSError, RuntimeError):
        path = _path()
        path.parent.mkdir(parents=True, exist_ok=True)
        durable.replace_file(path, json.dumps(list(map(asdict, entries[:_KEPT]))).encode())


def _path() -> Path:
    from platformdirs import user_state_path

    return user_state_path("treereview", appauthor=False) / "recent.json"
