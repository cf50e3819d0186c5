"""Find a corpus in the user's NLTK data, without importing NLTK and without downloading."""

import os
import sys
from pathlib import Path

from treereview.errors import TreebankError

PREFIX = "nltk:"


def find_corpus(name: str) -> Path:
    """The folder or zip archive of `treebank`, or a part of it such as `treebank/combined`."""
    corpus, _, part = name.removeprefix("corpora/").partition("/")
    for folder in _folders() if corpus else ():
        unpacked, zipped = folder / "corpora" / corpus, folder / "corpora" / f"{corpus}.zip"
        if os.path.exists(unpacked):  # noqa: PTH110 (Path.exists raises if it may not look)
            return unpacked / part
        if os.path.exists(zipped):  # noqa: PTH110
            return zipped / corpus / part if part else zipped
    raise TreebankError(
        f"{PREFIX}{name}: there is no such corpus in your NLTK data. Set NLTK_DATA to its folder, "
        f"or fetch it with: python -m nltk.downloader {corpus or 'NAME'}"
    )


def _folders() -> list[Path]:
    """Where NLTK looks, in its order."""
    if "nltk.data" in sys.modules:  # A script may have added to the list.
        added = [str(folder) for folder in sys.modules["nltk.data"].path]
    else:
        added = []
    own = [*os.environ.get("NLTK_DATA", "").split(os.pathsep), *added, "~/nltk_data"]
    shared = [sys.prefix, f"{sys.prefix}/share", f"{sys.prefix}/lib"]
    if sys.platform == "win32":
        shared += [os.environ.get("APPDATA", "C:"), "C:", "D:", "E:"]
    else:
        shared += ["/usr/share", "/usr/local/share", "/usr/lib", "/usr/local/lib"]
    folders = [*filter(None, own), *(f"{folder}/nltk_data" for folder in shared)]
    return [Path(os.path.expanduser(folder)) for folder in folders]  # noqa: PTH111
