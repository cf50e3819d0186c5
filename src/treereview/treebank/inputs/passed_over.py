"""The files that lie among a treebank's and are no part of it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from treereview.wording import counted, listed

ANNOTATIONS = "an annotation file"
EMPTY = "empty"
BINARY = "binary, not text"
UNKNOWN = "not in a known treebank format"
NO_TAGS = "no part-of-speech tags"
UNTAGGED = (
    "its trees have no part-of-speech tags over the words, and rules are made of tags; "
    "use the tagged version (in the Penn Treebank, the .mrg files)"
)
"""The same at length. A reader raises TreebankError with it."""
NO_TREES = "no trees"
NOT_TREES = "text with brackets, not trees"
PROGRAM = "a program or settings"
QUERY = "a CorpusSearch query"
LEXICON = "a lexicon"
_FAULT = "cannot be read: "

_PROSE = r"(?:[-_ ][^.]*)?(?:\.(?:txt|md|rst|html?|1st))?"
_BY_NAME = {
    "hidden": r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini",
    "a backup or temporary file": (
        r".*~|#.*#|~\$.*|.*\.(?:bak|backup|orig|rej|patch|diff|old|save|sw[op]|tmp|lock|part|crdownload)"
    ),
    ANNOTATIONS: r".*\.review\.json",
    "a README": r"(?:.*[-_ .0-9])?read[-_ ]?me(?:[-_ .].*)?",
    "a licence": r"(?:licen[cs]e|copying|copyright)" + _PROSE,
    "documentation": (
        r"(?:changelog|changes|citation|contributing)(?:\.txt)?"
        r"|.*\.(?:md|rst|tex|bib|html?|pdf|rtf|docx?|odt|xlsx?|ods|pptx?)"
    ),
    "OntoNotes' printed form of a .parse file": r".*\.onf",
    PROGRAM: (
        r".*\.(?:py|ipynb|sh|bat|awk|sed|pm|rb|js|java|jar|cpp|lisp|scm"
        r"|json|toml|ya?ml|dtd|xsd|xslt?|css)"
    ),
}
_NAMES = re.compile("|".join(f"({names})" for names in _BY_NAME.values()), re.I | re.S)
_ANNOTATIONS_KEY = re.compile(rb'"format"\s*:\s*"treereview-annotations"')
_OPENING_BYTES, _HEAD_BYTES = 1 << 12, 1 << 21


class PassedOver(NamedTuple):
    name: str
    reason: str

    @classmethod
    def fault(cls, name: str, cause: object) -> "PassedOver":
        return cls(name, f"{_FAULT}{cause}")

    @property
    def is_fault(self) -> bool:
        """Whether trees may have been lost with it."""
        return self.reason.startswith(_FAULT)

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"


def reason_in_name(name: str, is_folder: bool = False) -> str | None:
    """Why a file or folder of this name is no part of a treebank, if it is not.

    >>> [reason_in_name(name) for name in ("README.txt", "a.mrg~", "license.mrg")]
    ['a README', 'a backup or temporary file', None]
    """
    found = _NAMES.fullmatch(name)
    reason = list(_BY_NAME)[(found.lastindex or 0) - 1] if found else None
    return None if is_folder and reason != "hidden" else reason


def is_annotation_file(path: Path, content: bytes | None = None) -> bool:
    """By its name or by what it says of itself, so that a damaged one is known too.

    Without `content`, the file is looked for on disk.
    """
    if content is None:
        try:
            if not path.is_file():
                return False
            with path.open("rb") as file:
                content = file.read(_OPENING_BYTES)
                content += file.read(_HEAD_BYTES) if b"{" in content else b""
        except OSError:
            return False
    head = content[: _HEAD_BYTES if b"{" in content[:_OPENING_BYTES] else _OPENING_BYTES]
    says_so = _ANNOTATIONS_KEY.search(head.replace(b"\0", b""))  # It may have been saved as UTF-16.
    return bool(says_so) or reason_in_name(path.name) == ANNOTATIONS


def printable(name: str) -> str:
    """A file's name, with escapes for any bytes that are not UTF-8."""
    try:
        return name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:  # Half a character, which stands for no byte.
        return name.encode(errors="backslashreplace").decode()


def from_printable(name: str) -> str:
    return re.sub(r"\\x([89a-f][0-9a-f])", lambda byte: chr(0xDC00 + int(byte[1], 16)), name)


def summary(passed_over: Sequence[PassedOver]) -> str:
    """
    >>> summary([PassedOver("a", "empty"), PassedOver("b", "empty"), PassedOver(".c", "hidden")])
    '3 files: a and b (empty); .c (hidden)'
    """
    names: dict[str, list[str]] = {}
    for name, reason in passed_over:
        names.setdefault(reason, []).append(name)
    groups = [f"{listed(some, most=3)} ({reason})" for reason, some in names.items()]
    return f"{counted(len(passed_over), 'file')}: {'; '.join(groups[:12])}" + "; ..." * (
        len(groups) > 12
    )
