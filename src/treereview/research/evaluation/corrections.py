"""What a later version of a treebank corrected, and how early each score brings it up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from treereview.annotations.model import Verdict
from treereview.grammar.grammar import Grammar
from treereview.grammar.table import NO_RULE, RuleTable
from treereview.ranking.ranker import Ranker
from treereview.ranking.scores import LEARNED
from treereview.schemes.scheme import Empties
from treereview.treebank.arrays import (
    Flags,
    Floats,
    Ints,
    Keys,
    bounds,
    joined,
    locate,
    text_keys,
    totals,
)
from treereview.treebank.columns import NO_WORD, last_nodes, tree_numbers
from treereview.treebank.treebank import Treebank

NO_PARTNER = -1


def spelling(leaf: str) -> str:
    """A word without what changes between versions: lemma, clitic mark and capitals.

    >>> spelling("Maður$-maður"), spelling("-LRB-")
    ('maður', '-lrb-')
    """
    word = leaf.partition(" ")[0]
    return (word.partition("-")[0] or word).replace("$", "").lower()


@dataclass(frozen=True, eq=False)
class Yields:
    """The words of a treebank's trees and phrases, as keys that compare across versions."""

    is_word: Flags
    """For each node, whether it is a leaf that counts. An empty element does not."""
    sentence: Keys
    """For each tree, its words in the order of the sentence."""
    span: Keys
    """For each node, its tree's words and which of them it covers, with or without gaps.
    A node over no word is known by how many come before it."""

    @classmethod
    def of(cls, treebank: Treebank, empties: Empties) -> Yields:
        columns = treebank.columns
        is_word = _is_word(treebank) & ~empties.among(treebank)
        word_key = text_keys(map(spelling, columns.words))
        sentences, spans = [], []
        for nodes in treebank.batches():
            depth, word, counts = columns.depth[nodes], columns.word[nodes], is_word[nodes]
            tree, end = tree_numbers(depth), last_nodes(depth) + 1
            roots = np.flatnonzero(depth == 0)
            before = bounds(counts.astype(np.int32))
            earlier_trees = before[roots][tree]
            # For each word, its place among the words of its sentence.
            leaf_place = np.cumsum(word != NO_WORD) + columns.shift[nodes]
            place = np.argsort(np.argsort(leaf_place[counts])) - earlier_trees[counts]

            words = _running_sum(joined(word_key[word[counts]], place))
            sentence = words[before[end[roots]]] - words[before[roots]]
            places = _running_sum(joined(place))
            covered = places[before[end]] - places[before[:-1]]
            position = np.where(before[end] == before[:-1], before[:-1] - earlier_trees, 0)
            sentences.append(sentence)
            spans.append(joined(sentence[tree], covered, position))
        return cls(is_word, np.concatenate(sentences), np.concatenate(spans))

    def partners(self, other: Yields) -> Ints:
        """For each tree, the first of the other's with the same words, or NO_PARTNER."""
        sentences, first = np.unique(other.sentence, return_index=True)
        return np.append(first, NO_PARTNER)[locate(sentences, self.sentence)]


def _is_word(treebank: Treebank) -> Flags:
    """Whatever the scheme, `-NONE-`, `0` and `*...` are no words: annotators add and drop them."""
    columns = treebank.columns
    spoken = [word not in ("", "0") and not word.startswith("*") for word in columns.words]
    is_none = np.array([label == "-NONE-" for label in columns.labels], bool)
    is_word: Flags = np.array([*spoken, False])[columns.word] & ~is_none[columns.label]
    return is_word


def _running_sum(keys: Keys) -> Keys:
    return np.append(np.uint64(0), np.cumsum(keys, dtype=np.uint64))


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


def simulate(
    ranker: Ranker, corrected: Mapping[int, bool], rounds: int = 10, size: int = 50
) -> list[int]:
    """How many corrected rules have been found by the end of each round.

    A round ranks by `learned` and judges the first `size` unjudged rules: an error if the rule
    was corrected, and otherwise correct. A rule that `corrected` does not list is passed over;
    it costs no verdict and teaches nothing.
    """
    verdicts: dict[int, Verdict] = {}
    found = []
    for _ in range(rounds):
        order = ranker.rank(LEARNED, verdicts).order.tolist()
        waiting = (rule for rule in order if rule in corrected and rule not in verdicts)
        for rule in islice(waiting, size):
            verdicts[rule] = Verdict.ERROR if corrected[rule] else Verdict.CORRECT
        found.append(sum(corrected[rule] for rule in verdicts))
    return found


FIRST_FEW, FIRST_MANY = 100, 500
"""The numbers of rules reviewed at which scores are compared."""
ROUND = 50
"""The verdicts between two rankings by `learned`."""


@dataclass(frozen=True)
class Precision:
    score: str
    curve: tuple[tuple[int, int], ...]
    """Rules reviewed and corrected rules found, from the start up to FIRST_MANY."""
    average_precision: float | None
    """None for `learned`, which is followed only through its first verdicts."""

    def in_first(self, rules: int) -> int:
        return max(found for reviewed, found in self.curve if reviewed <= rules)


def precision(ranker: Ranker, corrections: Corrections, score: str) -> Precision:
    """The ranker is that of the old version. `learned` gets its verdicts from the corrections."""
    if score != LEARNED:
        findings = corrections.findings(ranker.rank(score).order)
        curve = enumerate(findings.curve[: FIRST_MANY + 1].tolist())
        return Precision(score, tuple(curve), findings.average_precision)
    rules = np.flatnonzero(corrections.compared)
    answers = dict(zip(rules.tolist(), corrections.corrected[rules].tolist(), strict=True))
    last = min(len(answers), FIRST_MANY)
    reviewed = [*range(ROUND, last, ROUND), last]
    found = simulate(ranker, answers, len(reviewed), ROUND)
    return Precision(score, ((0, 0), *zip(reviewed, found, strict=True)), None)
