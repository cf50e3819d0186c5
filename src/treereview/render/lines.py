"""Styled lines of text: what every renderer returns."""

from enum import Enum, auto
from typing import NamedTuple


class Role(Enum):
    """What a piece of text is. Whoever displays it chooses the style."""

    PLAIN = auto()
    FAINT = auto()
    HEADING = auto()
    LABEL = auto()
    WORD = auto()
    BRANCH = auto()
    RULE_LABEL = auto()
    RULE_WORD = auto()
    RULE_BRANCH = auto()
    INSERTED = auto()
    DELETED = auto()
    ERROR = auto()
    UNGRAMMATICAL = auto()
    UNCLEAR = auto()
    CORRECT = auto()


class Span(NamedTuple):
    text: str
    role: Role = Role.PLAIN


Line = list[Span]
