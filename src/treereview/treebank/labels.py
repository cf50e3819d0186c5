"""From a label as written to the category that rules are made of."""

import re
from enum import StrEnum

import numpy as np

from treereview.treebank.columns import NO_WORD, Columns

_FUNCTIONS = re.compile(r"[-=]")
_INDICES = re.compile(r"(?:[-=]\d+)+$")


class Labels(StrEnum):
    BARE = "bare"
    FUNCTION = "function"


class Notation(StrEnum):
    """How a treebank writes its labels. It is one for the whole treebank."""

    PENN = "penn"
    PLUS = "plus"
    """FUNCTION+category, as in Floresta."""

    @classmethod
    def detect(cls, columns: Columns) -> "Notation":
        phrases = np.bincount(columns.label[columns.word == NO_WORD], minlength=len(columns.labels))
        with_plus = phrases[["+" in label[1:-1] for label in columns.labels]].sum()
        labelled = phrases[[label != "" for label in columns.labels]].sum()
        return cls.PLUS if 2 * with_plus > labelled else cls.PENN

    def category(self, label: str, labels: Labels = Labels.BARE) -> str:
        """
        >>> [Notation.PENN.category("NP-SBJ-1", labels) for labels in Labels]
        ['NP', 'NP-SBJ']
        >>> Notation.PLUS.category("P+v-fin"), Notation.PENN.category("ONE+Q-A")
        ('v-fin', 'ONE+Q')
        """
        if self is Notation.PLUS:
            return (label.rpartition("+")[2] or label) if labels is Labels.BARE else label
        if label.startswith("-"):
            return label
        if labels is Labels.BARE:
            return _FUNCTIONS.split(label, maxsplit=1)[0] or label
        return _INDICES.sub("", label) or label
