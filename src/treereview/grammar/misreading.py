"""The signs that a treebank was not read as it was meant, since no list of dialects is complete."""

from collections import Counter

import numpy as np

from treereview.grammar.table import RuleTable
from treereview.treebank.columns import NO_WORD
from treereview.treebank.treebank import Treebank

# With fewer than these, a treebank is too small to tell.
_LONE_LABELS = 50
_RULES = 25
_WORDS = 100

_SAMPLE_NODES = 1000


def signs_of_misreading(table: RuleTable) -> list[str]:
    signs = _lone_labels(table), _no_lone_rule(table), _one_tag(table.treebank)
    return [sign for sign in signs if sign]


def _lone_labels(table: RuleTable) -> str | None:
    """Function tags are left out of account, since many of them are rare in any treebank."""
    grammar = table.grammar
    if len(grammar.categories) < _LONE_LABELS:
        return None
    size, weights = len(grammar.categories), np.repeat(grammar.count, grammar.length)
    as_daughter = np.bincount(grammar.daughter, weights, size)
    as_mother = np.bincount(grammar.mother, grammar.count, size)
    uses: Counter[str] = Counter()
    for label, count in zip(grammar.bare, np.maximum(as_mother, as_daughter).tolist(), strict=True):
        uses[label] += int(count)
    lone, labels = list(uses.values()).count(1), len(+uses)
    if lone < _LONE_LABELS or 2 * lone <= labels:
        return None
    return (
        f"most labels occur once ({lone:,} of {labels:,}), "
        "so they may hold words, ids or morphology"
    )


def _no_lone_rule(table: RuleTable) -> str | None:
    if len(table.grammar) < _RULES or table.grammar.count.min() == 1:
        return None
    return "no rule occurs once, so each sentence may have been counted more than once"


def _one_tag(treebank: Treebank) -> str | None:
    columns = treebank.columns
    # A sample is enough to clear nearly every treebank.
    for step in (max(len(columns.label) // _SAMPLE_NODES, 1), 1):
        labels = columns.label[::step][columns.word[::step] != NO_WORD]
        used = np.flatnonzero(np.bincount(labels)).tolist()
        tags = {treebank.notation.category(columns.labels[label]) for label in used}
        if len(tags) > 1:
            return None
    if len(labels) < _WORDS:
        return None
    return f'all tags are alike ("{tags.pop()}"), so the trees have no tags to make rules of'
