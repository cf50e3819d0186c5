"""What a later version of a treebank corrected, and how early a ranking finds it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treereview.experiments.pairing import NO_PARTNER, Yields
from treereview.grammar.grammar import Grammar
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.treebank.arrays import Flags, Floats, Ints, Keys, joined, totals
from treereview.treebank.shape import tree_numbers

COMMON_LABEL = 50
"""A label with so many tokens as a daughter is retired if under a tenth as many remain."""


@dataclass(frozen=True, eq=False)
class Corrections:
    """Two versions of a treebank, with their trees paired by their words.

    An occurrence is changed if no tree of the new version with the same words has the same rule
    over the same span. A rule is corrected if most of its occurrences in paired trees are.
    If `(NP (DT the) (VBZ fleets))` becomes `(NP (DT the) (NNS fleets))`, and that was the only
    use of NP -> DT VBZ, the rule is corrected.
    """

    old: RuleTable
    new: RuleTable
    partner: Ints
    """For each tree of the old version, one of the new with the same words, or NO_PARTNER."""
    changed: Ints
    """The nodes of the old version whose occurrences are changed, in order."""

    @classmethod
    def between(cls, old: RuleTable, new: RuleTable) -> Corrections:
        old_yields, new_yields = (Yields.of(t.treebank, old.scheme.empties) for t in (old, new))
        partner = old_yields.partners(new_yields)
        nodes = _paired_phrases(old, partner)
        revised = _occurrence_keys(new, new_yields, np.flatnonzero(new.node_rule != NO_RULE))
        again = totals(revised, np.ones(len(revised)), _occurrence_keys(old, old_yields, nodes))
        return cls(old, new, partner, nodes[again == 0])

    @cached_property
    def retired(self) -> list[str]:
        """The common labels that the new version gave up: a change of scheme, not a correction."""
        now = dict(zip(self.new.grammar.categories, _as_daughter(self.new.grammar), strict=True))
        before = zip(self.old.grammar.categories, _as_daughter(self.old.grammar), strict=True)
        return [name for name, n in before if n >= COMMON_LABEL and now.get(name, 0) < n / 10]

    @cached_property
    def compared(self) -> Flags:
        """For each old rule, whether it occurs in a paired tree and has no retired label."""
        grammar = self.old.grammar
        is_retired = np.isin(grammar.categories, self.retired)
        in_daughters = np.logical_or.reduceat(is_retired[grammar.daughter], grammar.start[:-1])
        compared: Flags = (self._paired_tokens > 0) & ~is_retired[grammar.mother] & ~in_daughters
        return compared

    @cached_property
    def corrected(self) -> Flags:
        """For each old rule. One that is not compared is not corrected."""
        return self.compared & (2 * self._tokens(self.changed) > self._paired_tokens)

    def occurrences(self, rule: int) -> list[tuple[int, int]]:
        """A rule's changed occurrences: each old node, with its partner tree in the new version."""
        nodes = self.changed[self.old.node_rule[self.changed] == rule].tolist()
        return [(node, int(self.partner[self.old.treebank.tree_of(node)])) for node in nodes]

    def findings(self, order: Ints) -> Findings:
        """Review the rules in some order, passing over those that are not compared."""
        return Findings(self.corrected[order[self.compared[order]]])

    @property
    def paired_trees(self) -> int:
        return int(np.count_nonzero(self.partner != NO_PARTNER))

    @property
    def base_rate(self) -> float:
        """The share of the compared rules that are corrected."""
        return int(self.corrected.sum()) / max(int(self.compared.sum()), 1)

    @cached_property
    def _paired_tokens(self) -> Ints:
        return self._tokens(_paired_phrases(self.old, self.partner))

    def _tokens(self, nodes: Ints) -> Ints:
        return np.bincount(self.old.node_rule[nodes], minlength=len(self.old.grammar))


@dataclass(frozen=True, eq=False)
class Findings:
    """What a reviewer meets.

    >>> findings = Findings(np.array([True, False, False, True]))
    >>> findings.in_first(3), findings.average_precision
    (1, 0.75)
    """

    hits: Flags
    """For each rule in the order of review, whether it is corrected."""

    def in_first(self, rules: int) -> int:
        return int(self.hits[:rules].sum())

    @property
    def curve(self) -> Ints:
        """How many corrected rules are among the first 0, 1, 2 ..."""
        return np.append(0, np.cumsum(self.hits))

    @property
    def average_precision(self) -> float:
        """The mean, over the corrected rules, of the share of corrected rules up to each."""
        places = np.flatnonzero(self.hits) + 1
        return float(np.mean(self.curve[places] / places)) if len(places) else 0.0


def _paired_phrases(table: RuleTable, partner: Ints) -> Ints:
    is_paired = (partner != NO_PARTNER)[tree_numbers(table.treebank.columns.depth)]
    return np.flatnonzero(is_paired & (table.node_rule != NO_RULE))


def _occurrence_keys(table: RuleTable, yields: Yields, nodes: Ints) -> Keys:
    return joined(yields.span[nodes], table.grammar.key[table.node_rule[nodes]])


def _as_daughter(grammar: Grammar) -> Floats:
    """For each category, its tokens as a daughter."""
    weights = grammar.count[grammar.owner]
    return np.bincount(grammar.daughter, weights, len(grammar.categories)).astype(float)
