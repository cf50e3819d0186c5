"""The files that lie among a treebank's and are no part of it."""

import re
from collections.abc import Sequence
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
    "a program or settings": r".*\.(?:py|ipynb|sh|jar|json|toml|ya?ml|dtd|xsd|xslt?|css)",
}
_NAMES = re.compile("|".join(f"({names})" for names in _BY_NAME.values()), re.I | re.S)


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
