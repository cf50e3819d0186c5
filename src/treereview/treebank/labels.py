"""From a label as written to the category that rules are made of.

A bracket label is stored as it is written. A format that keeps a node's category apart from
its function stores them with a tab in between, which no bracket label can hold.
"""

import re
from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from treereview.treebank.columns import NO_WORD, Columns

_FUNCTIONS = re.compile(r"[-=]")
_FEATURES = re.compile(r"##.*##")
"""Lemma and morphology, as the SPMRL treebanks write them into a tag."""
_INDICES = re.compile(r"(?:[-=]\d+)+$")


class Labels(StrEnum):
    BARE = "bare"
    FUNCTION = "function"


class Notation(StrEnum):
    """How a treebank writes its labels. It is one for the whole treebank."""

    PENN = "penn"
    PLUS = "plus"
    """FUNCTION+category, as in Floresta."""
    EDGES = "edges"
    """A category, a tab, and the label of the edge above it, which a root lacks."""
    DEPENDENCY = "dependency"
    """A word's tag, a tab, and its relation, which a root has too."""

    @classmethod
    def detect(cls, columns: Columns, holds_dependencies: bool) -> "Notation":
        if holds_dependencies:
            return cls.DEPENDENCY
        if any("\t" in label for label in columns.labels):
            return cls.EDGES
        phrases = np.bincount(columns.label[columns.word == NO_WORD], minlength=len(columns.labels))
        with_plus = phrases[["+" in label[1:-1] for label in columns.labels]].sum()
        labelled = phrases[[label != "" for label in columns.labels]].sum()
        return cls.PLUS if 2 * with_plus > labelled else cls.PENN

    def category(self, label: str, labels: Labels = Labels.BARE) -> str:
        """What a node is as the mother of a rule, or as the tag of a word.

        >>> [Notation.PENN.category("NP-SBJ-1", labels) for labels in Labels]
        ['NP', 'NP-SBJ']
        >>> Notation.PLUS.category("P+v-fin"), Notation.PENN.category("ONE+Q-A")
        ('v-fin', 'ONE+Q')
        >>> [Notation.EDGES.category("R-SIMPX\\tMOD", labels) for labels in Labels]
        ['R-SIMPX', 'R-SIMPX-MOD']
        """
        if "\t" in label:
            with_edge = self is Notation.EDGES and labels is Labels.FUNCTION
            return self.shown(label) if with_edge else label.partition("\t")[0]
        if "##" in label:
            label = _FEATURES.sub("", label) or label
        if self is Notation.PLUS:
            return (label.rpartition("+")[2] or label) if labels is Labels.BARE else label
        if label.startswith("-"):
            return label
        if labels is Labels.BARE:
            return _FUNCTIONS.split(label, maxsplit=1)[0] or label
        return _INDICES.sub("", label) or label

    def daughter(self, label: str, labels: Labels = Labels.BARE) -> str:
        """What a node is among the daughters of a rule: its category, or else its relation.

        >>> [Notation.DEPENDENCY.daughter("NOUN\\tnsubj:pass", labels) for labels in Labels]
        ['nsubj', 'nsubj:pass']
        """
        if self is not Notation.DEPENDENCY:
            return self.category(label, labels)
        relation = label.partition("\t")[2]
        return (relation.partition(":")[0] or relation) if labels is Labels.BARE else relation

    def stored(self, label: str, relation: str, known: Sequence[str]) -> str:
        """The way back from a node's label. `known` are the treebank's labels, as stored.

        >>> [Notation.EDGES.stored(label, "", ["R-S\\t"]) for label in ("R-S", "R-S-MOD", "NP-SB")]
        ['R-S\\t', 'R-S\\tMOD', 'NP\\tSB']
        """
        if self is not Notation.EDGES:
            return f"{label}\t{relation}" if self is Notation.DEPENDENCY else label
        categories = (each.partition("\t")[0] for each in known)
        fitting = [name for name in categories if label == name or label.startswith(f"{name}-")]
        category = max(fitting, key=len, default=label.partition("-")[0])
        return f"{category}\t{label[len(category) + 1 :]}"

    def shown(self, label: str) -> str:
        """A stored label as `Sentence.from_rows` takes it.

        >>> Notation.EDGES.shown("NP\\tSB"), Notation.EDGES.shown("S\\t")
        ('NP-SB', 'S')
        """
        return label.removesuffix("\t").replace("\t", "-") if self is Notation.EDGES else label
