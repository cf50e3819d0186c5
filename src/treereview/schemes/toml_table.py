"""Files that users write by hand, read so that an error names the line or the key."""

import difflib
import os
import re
import tomllib
import unicodedata
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from treereview.errors import TreereviewError
from treereview.treebank.inputs.text import decode_saved


def saved_text(path: str, fault: type[TreereviewError], if_missing: str) -> str:
    """The text of a file whose comments start with #, however an editor saved it."""
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises for an unknown user)
    try:
        return decode_saved(file.read_bytes(), comments=b"#")
    except FileNotFoundError:
        raise fault(f"{path}: {if_missing}") from None
    except OSError as error:
        raise fault(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise fault(f"{path}:{line}: this is not UTF-8; save it as UTF-8") from None


@dataclass(frozen=True)
class TomlTable:
    """A TOML table whose errors name the key."""

    values: dict[str, Any]
    origin: str
    kind: str
    """What the file is, like "a scheme"."""
    fault: type[TreereviewError]
    prefix: str = ""
    known: list[str] = field(default_factory=list)

    @classmethod
    def parse(cls, text: str, origin: str, kind: str, fault: type[TreereviewError]) -> "TomlTable":
        try:
            return cls(tomllib.loads(unicodedata.normalize("NFC", text)), origin, kind, fault)
        except (ValueError, RecursionError) as error:
            raise fault(f"{origin}: this is not valid TOML: {error}") from None

    def error(self, key: str, cause: str) -> TreereviewError:
        return self.fault(f"{self.origin}: {self.prefix}{key} {cause}")

    def value(self, key: str, default: Any, expected: str) -> Any:
        self.known.append(key)
        value = self.values.get(key, default)
        if type(value) is not type(default):
            raise self.error(key, f"must be {expected}")
        return value

    def table(self, key: str) -> "TomlTable":
        values = self.value(key, {}, f"a table, written [{self.prefix}{key}]")
        return replace(self, values=values, prefix=f"{self.prefix}{key}.", known=[])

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
            except (re.error, OverflowError, RecursionError) as error:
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
                raise self.error(key, f"is not a key of {self.kind}; {hint}")
