"""What is shipped with the program, by the names that a user gives it, such as sample:demo."""

import os
from pathlib import Path

from treereview.errors import TreebankError, TreereviewError
from treereview.treebank.inputs.passed_over import printable
from treereview.wording import listed

SAMPLE = "sample:"

_PACKAGE = Path(__file__).resolve().parents[2]
_INSIDE = _PACKAGE / "sample_data"
SAMPLE_FOLDER = _INSIDE if _INSIDE.is_dir() else _PACKAGE.parent.parent / "sample_data"
"""Inside the package when installed from a wheel; beside src/ in a checkout."""


def names_sample(text: str) -> bool:
    """A file that has such a name wins."""
    return text.startswith(SAMPLE) and not os.path.lexists(text)


def sample_treebank(text: str) -> Path:
    """The folder of sample:demo, or a part of it such as sample:demo/news.mrg."""
    name, _, part = text.removeprefix(SAMPLE).partition("/")
    known = [path.name for path in SAMPLE_FOLDER.glob("*") if path.is_dir()]
    if name not in known:
        raise TreebankError(_unknown(text, "treebank", known))
    return SAMPLE_FOLDER / name / part.lstrip("/")


def file_or_sample(text: str, kind: str, ending: str) -> str:
    """A path as it is, or for sample:english the path of the shipped file with this ending."""
    if not names_sample(text):
        return text
    known = {path.stem: path for path in SAMPLE_FOLDER.glob(f"*{ending}")}
    if (name := text.removeprefix(SAMPLE)) not in known:
        raise TreereviewError(_unknown(text, kind, list(known)))
    return str(known[name])


def sample_name(path: Path) -> str | None:
    """What a user would call a path, if it is in a shipped treebank."""
    if SAMPLE_FOLDER not in path.parents:
        return None
    return SAMPLE + path.relative_to(SAMPLE_FOLDER).as_posix()


def _unknown(text: str, kind: str, known: list[str]) -> str:
    names = listed([SAMPLE + name for name in sorted(known)]) if known else "none"
    return f"{printable(text)}: there is no such sample {kind}; the program comes with {names}"
