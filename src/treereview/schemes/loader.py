"""Scheme files: the built-in ones and the user's own."""

import difflib
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from treereview.errors import SchemeError
from treereview.schemes.scheme import Detection, Empties, Scheme
from treereview.treebank.text import decode_saved

BUILT_IN = ("penn", "penn-historical", "negra", "ud", "generic")
"""In the order in which they are tried. Each is a TOML file beside this one."""


def built_in_text(name: str) -> str:
    return Path(__file__).with_name(f"{name}.toml").read_text("utf-8")


def load_scheme(name_or_path: str) -> Scheme:
    if name_or_path in BUILT_IN:
        return parse_scheme(built_in_text(name_or_path), name_or_path)
    try:
        text = decode_saved(Path(name_or_path).expanduser().read_bytes(), comments=b"#")
    except FileNotFoundError:
        raise SchemeError(
            f"{name_or_path}: there is no such scheme file; "
            f"the built-in schemes are {', '.join(BUILT_IN)}"
        ) from None
    except OSError as error:
        raise SchemeError(f"{name_or_path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise SchemeError(f"{name_or_path}:{line}: this is not UTF-8; save it as UTF-8") from None
    return parse_scheme(text, name_or_path)


def parse_scheme(text: str, origin: str) -> Scheme:
    try:
        top = _Table(tomllib.loads(unicodedata.normalize("NFC", text)), origin)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SchemeError(f"{origin}: this is not valid TOML: {error}") from None
    detect, empty, classes = top.table("detect"), top.table("empty"), top.table("classes")
    scheme = Scheme(
        name=top.value("name", Path(origin).stem, "text in quotes"),
        learn=top.value("learn", False, "true or false"),
        detection=Detection(*map(detect.texts, ("needs", "phrases", "tags", "relations"))),
        empties=Empties(empty.texts("tags"), empty.patterns("words"), empty.texts("except_tags")),
        non_essential=classes.texts("non_essential"),
        head_equivalent=classes.table("head_equivalent").groups(),
        heads=top.table("heads").lists(),
        precedence=top.table("precedence").orders(),
    )
    for table in (top, detect, empty, classes):
        table.refuse_unknown_keys()
    return scheme


class _Table:
    """A TOML table whose errors name the key."""

    def __init__(self, values: dict[str, Any], origin: str, prefix: str = "") -> None:
        self.values, self.origin, self.prefix = values, origin, prefix
        self.known: list[str] = []

    def error(self, key: str, cause: str) -> SchemeError:
        return SchemeError(f"{self.origin}: {self.prefix}{key} {cause}")

    def value(self, key: str, default: Any, expected: str) -> Any:
        self.known.append(key)
        value = self.values.get(key, default)
        if type(value) is not type(default):
            raise self.error(key, f"must be {expected}")
        return value

    def table(self, key: str) -> "_Table":
        values = self.value(key, {}, f"a table, written [{self.prefix}{key}]")
        return _Table(values, self.origin, f"{self.prefix}{key}.")

    def texts(self, key: str) -> tuple[str, ...]:
        expected = 'a list of texts in quotes, like ["A", "B"]'
        values = self.value(key, [], expected)
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, f"must be {expected}")
        return tuple(values)

    def patterns(self, key: str) -> tuple[str, ...]:
        patterns = self.texts(key)
        for pattern in patterns:
            try:
                re.compile(pattern)
            except re.error as error:
                raise self.error(
                    key, f"has '{pattern}', not a regular expression: {error}"
                ) from None
        return patterns

    def lists(self) -> dict[str, tuple[str, ...]]:
        return {key: self.texts(key) for key in self.values}

    def orders(self) -> tuple[tuple[str, str, str], ...]:
        """Each key with each pair from its texts, which are written "A B < C D"."""
        orders = []
        for key, texts in self.lists().items():
            for text in texts:
                sides = [side.split() for side in text.split(" < ")]
                if len(sides) != 2 or not all(sides):
                    raise self.error(key, f'has "{text}", which is not an order like "DT < NN NNS"')
                orders += [(key, first, second) for first in sides[0] for second in sides[1]]
        return tuple(orders)

    def groups(self) -> dict[str, str]:
        """From each member of each list to the list's key."""
        group_of: dict[str, str] = {}
        for key in self.values:
            for member in self.texts(key):
                if group_of.setdefault(member, key) != key:
                    raise self.error(key, f'has "{member}", which is in {group_of[member]} too')
        return group_of

    def refuse_unknown_keys(self) -> None:
        for key in self.values:
            if key not in self.known:
                likely = difflib.get_close_matches(key, self.known, 1)
                hint = f"did you mean {likely[0]}?" if likely else f"use {', '.join(self.known)}"
                raise self.error(key, f"is not a key of a scheme; {hint}")
