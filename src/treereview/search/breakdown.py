"""The hits of a search, counted by their rule, their tag or their label."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from treereview.grammar.table import NO_RULE, RuleTable
from treereview.search.hits import Hits
from treereview.treebank.arrays import Ints
from treereview.treebank.columns import numbered
from treereview.treebank.labels import Labels, Notation


class TallyBy(StrEnum):
    RULE = "rule"
    TAG = "tag"
    LABEL = "label"

    @property
    def following(self) -> TallyBy:
        ways = list(TallyBy)
        return ways[(ways.index(self) + 1) % len(ways)]


Heading = int | str
"""What some hits have in common: the number of a rule, or NO_RULE; or a tag or a label."""


@dataclass(frozen=True, eq=False)
class Breakdown:
    by: TallyBy
    headings: list[Heading]
    """The one with the most hits is first."""
    counts: list[int]
    row: Ints
    """For each hit, the place of its heading."""

    @classmethod
    def of(cls, table: RuleTable, hits: Hits, by: TallyBy = TallyBy.RULE) -> Breakdown:
        names: list[str] = []
        if by is TallyBy.RULE:
            key = table.node_rule[hits.phrases] - NO_RULE
        else:
            names, key = _tags(table, hits) if by is TallyBy.TAG else _labels(table, hits)
        counts = np.bincount(key)
        order = np.argsort(-counts, kind="stable")
        met = order[: np.count_nonzero(counts)].tolist()
        headings: list[Heading] = [n + NO_RULE if by is TallyBy.RULE else names[n] for n in met]
        return cls(by, headings, counts[met].tolist(), np.argsort(order)[key])


def _tags(table: RuleTable, hits: Hits) -> tuple[list[str], Ints]:
    """Of each word that matched. A phrase that matched has its category."""
    columns, notation = table.treebank.columns, table.treebank.notation
    tags = [notation.category(label, table.labels) for label in columns.labels]
    _, first, last = hits.nodes.T
    texts = [tags[label] for label in columns.label[first].tolist()]
    for place in np.flatnonzero(first != last).tolist():
        sentence, node = table.treebank.node(int(first[place]))
        root = int(first[place]) - node.index
        leaves = [
            root + leaf.index for leaf in hits[place].matched(table.treebank, sentence).leaves()
        ]
        texts[place] = " ".join(tags[columns.label[n]] for n in leaves if table.is_overt[n])
    return numbered(texts)


def _labels(table: RuleTable, hits: Hits) -> tuple[list[str], Ints]:
    """Of each hit's phrase, with its function tags. In a dependency tree, the word's relation."""
    columns, notation = table.treebank.columns, table.treebank.notation
    names, number = numbered(notation.daughter(label, Labels.FUNCTION) for label in columns.labels)
    nodes = hits.subjects(table) if notation is Notation.DEPENDENCY else hits.phrases
    return names, number[columns.label[nodes]]
