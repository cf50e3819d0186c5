"""The rule table of a part of a treebank: some of its trees, or its overt nodes."""

from dataclasses import replace

import numpy as np

from treereview.grammar.table import EmptyElements, RuleTable
from treereview.treebank.arrays import Flags
from treereview.treebank.cache import Cache, fingerprint


def some_trees(table: RuleTable, is_chosen: Flags) -> RuleTable:
    """It is not cached: it would push out the treebanks that people are working on."""
    key = fingerprint(table.treebank.fingerprint, np.packbits(is_chosen).tobytes())
    treebank = table.treebank.select_trees(is_chosen, key)
    # Empty elements that were to be dropped are gone already.
    part = RuleTable.extract(treebank, table.scheme, table.labels, EmptyElements.KEEP, Cache(False))
    return replace(part, empties=table.empties)


def overt(table: RuleTable) -> RuleTable:
    """As with `--empties drop`."""
    if table.empties is EmptyElements.DROP:
        return table
    drop = EmptyElements.DROP
    return RuleTable.extract(table.treebank, table.scheme, table.labels, drop, table.cache)
