"""From a label as written to the category that rules are made of.

A bracket label is stored as it is written. A format that keeps a node's category apart from
its function stores them with a tab in between, which no bracket label can hold.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from treereview.treebank.columns import NO_WORD, Columns

_SAMPLE_NODES = 200_000
_FUNCTIONS = re.compile(r"[-=]")
_FEATURES = re.compile(r"##.*##")
"""Lemma and morphology, as the SPMRL treebanks write them into a tag."""
_INDICES = re.compile(r"(?:[-=]\d+)+$")
_INNER_FUNCTIONS = re.compile(r"(?<=\w)[-=][^<>/\\|]*")
_INNER_INDICES = re.compile(r"(?:[-=]\d+)+(?=[<>/\\|]|$)")


class Labels(StrEnum):
    BARE = "bare"
    FUNCTION = "function"


class Style(StrEnum):
    """Where a label has its category, and where its function."""

    PENN = "penn"
    PLUS = "plus"
    """FUNCTION+category, as in Floresta."""
    EDGES = "edges"
    """A category, a tab, and the label of the edge above it, which a root lacks."""
    DEPENDENCY = "dependency"
    """A word's tag, a tab, and its relation, which a root has too."""

    @classmethod
    def detect(cls, columns: Columns, holds_dependencies: bool) -> Style:
        if holds_dependencies:
            return cls.DEPENDENCY
        if any("\t" in label for label in columns.labels):
            return cls.EDGES
        sample = slice(None, None, len(columns.label) // _SAMPLE_NODES | 1)
        labels = columns.label[sample][columns.word[sample] == NO_WORD]
        phrases = np.bincount(labels, minlength=len(columns.labels))
        with_plus = phrases[["+" in label[1:-1] for label in columns.labels]].sum()
        labelled = phrases[[label != "" for label in columns.labels]].sum()
        return cls.PLUS if 2 * with_plus > labelled else cls.PENN


@dataclass(frozen=True)
class Notation:
    """How a treebank writes its labels. It is one for the whole treebank."""

    style: Style = Style.PENN
    function_marks: str = ""
    """Signs that start a function tag, besides those of the style."""
    detail_marks: str = ""
    """Signs that start morphology or an id, which is in no rule."""
    is_categorial: bool = False
    """Whether a label may be made of several categories, each with its own function tags."""

    @property
    def is_dependency(self) -> bool:
        return self.style is Style.DEPENDENCY

    def category(self, label: str, labels: Labels = Labels.BARE) -> str:
        r"""What a node is as the mother of a rule, or as the tag of a word.

        >>> [Notation().category("NP-SBJ-1", labels) for labels in Labels]
        ['NP', 'NP-SBJ']
        >>> Notation(Style.PLUS).category("P+v-fin"), Notation().category("ONE+Q-A")
        ('v-fin', 'ONE+Q')
        >>> [Notation(Style.EDGES).category("R-SIMPX\tMOD", labels) for labels in Labels]
        ['R-SIMPX', 'R-SIMPX-MOD']
        >>> [Notation(Style.PENN, "_", "@").category("NP_SBJ@12", labels) for labels in Labels]
        ['NP', 'NP_SBJ']
        >>> Notation(is_categorial=True).category("<PP-LGS/Sm>")
        '<PP/Sm>'
        """
        if "\t" in label:
            category, _, edge = label.partition("\t")
            if self.style is not Style.EDGES:
                return category
            category = self._cut(category, labels)
            return f"{category}-{edge}" if edge and labels is Labels.FUNCTION else category
        if "##" in label:
            label = _FEATURES.sub("", label) or label
        label = self._cut(label, labels)
        if self.style is Style.PLUS:
            return (label.rpartition("+")[2] or label) if labels is Labels.BARE else label
        if label.startswith("-"):
            return label
        if self.is_categorial:
            return (_INNER_FUNCTIONS if labels is Labels.BARE else _INNER_INDICES).sub("", label)
        if labels is Labels.BARE:
            return _FUNCTIONS.split(label, maxsplit=1)[0] or label
        return _INDICES.sub("", label) or label

    def daughter(self, label: str, labels: Labels = Labels.BARE) -> str:
        """What a node is among the daughters of a rule: its category, or else its relation.

        >>> [Notation(Style.DEPENDENCY).daughter("NOUN\\tnsubj:pass", labels) for labels in Labels]
        ['nsubj', 'nsubj:pass']
        """
        if not self.is_dependency:
            return self.category(label, labels)
        relation = self._cut(label.partition("\t")[2], labels)
        return (relation.partition(":")[0] or relation) if labels is Labels.BARE else relation

    def detail(self, label: str) -> str:
        """The morphology or id at the end of a label or a relation, with its sign.

        >>> Notation(detail_marks="^").detail("NP-SBJ^A^PL")
        '^A^PL'
        """
        return label[len(self._cut(label, Labels.FUNCTION)) :]

    def _cut(self, label: str, labels: Labels) -> str:
        """A sign that starts a label is part of its category."""
        for mark in self.detail_marks + self.function_marks * (labels is Labels.BARE):
            if (place := label.find(mark, 1)) > 0:
                label = label[:place]
        return label

    def stored(self, label: str, relation: str, known: Sequence[str]) -> str:
        """The way back from a node's label. `known` are the treebank's labels, as stored.

        >>> [EDGES.stored(label, "", ["R-S\\t"]) for label in ("R-S", "R-S-MOD", "NP-SB")]
        ['R-S\\t', 'R-S\\tMOD', 'NP\\tSB']
        """
        if self.style is not Style.EDGES:
            return f"{label}\t{relation}" if self.is_dependency else label
        categories = (each.partition("\t")[0] for each in known)
        fitting = [name for name in categories if label == name or label.startswith(f"{name}-")]
        category = max(fitting, key=len, default=label.partition("-")[0])
        return f"{category}\t{label[len(category) + 1 :]}"

    def shown(self, label: str) -> str:
        """A stored label as `Sentence.from_rows` takes it.

        >>> EDGES.shown("NP\\tSB"), EDGES.shown("S\\t")
        ('NP-SB', 'S')
        """
        return label.removesuffix("\t").replace("\t", "-") if self.style is Style.EDGES else label


EDGES = Notation(Style.EDGES)
DEPENDENCY = Notation(Style.DEPENDENCY)
