"""The scores of Dickinson and Foster 2009. The lower a rule scores, the more ad hoc it is.

Each takes the grammar under review, and the grammar whose counts it is scored against.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from treereview.grammar.equivalence import two_step_classes
from treereview.grammar.grammar import Grammar, Pairs, pair_keys
from treereview.grammar.similarity import similarity
from treereview.treebank.arrays import Floats, Ints, Keys, group, joined, totals

if TYPE_CHECKING:
    from treereview.ranking.ranker import Ranker


def frequency(grammar: Grammar, reference: Grammar) -> Floats:
    count = grammar.count if reference is grammar else reference.counts_of(grammar.key)
    return count.astype(float)


def reliability(grammar: Grammar, reference: Grammar) -> Floats:
    """One for each token of the rule, and a half for each token of a similar rule (section 3.2).

    NP -> DT JJ NN (2 tokens), beside NP -> DT NN (5 tokens), scores 2 + 5 / 2.
    """
    return frequency(grammar, reference) + similarity(grammar, reference) / 2


def bigrams(grammar: Grammar) -> tuple[Ints, Keys, Keys]:
    """Each pair of adjacent daughters, start and end included, rule after rule.

    Returns the rule, a key for the mother with the first of the pair, and one for all three.
    """
    category = grammar.category_key[grammar.daughter]
    rule = np.repeat(np.arange(len(grammar)), grammar.length + 1)
    mother = grammar.category_key[grammar.mother][rule]
    first = joined(mother, np.insert(category, grammar.start[:-1], 0))
    return rule, first, joined(first, np.insert(category, grammar.start[1:], 0))


def bigram(grammar: Grammar, reference: Grammar) -> Floats:
    """The count, under this mother, of the rule's rarest pair of adjacent daughters."""
    rule, _, pair = bigrams(reference)
    wanted = None if reference is grammar else bigrams(grammar)[2]
    counts = totals(pair, reference.count[rule], wanted)
    return np.minimum.reduceat(counts, grammar.start[:-1] + np.arange(len(grammar)))


def daughter_counts(grammar: Grammar, reference: Grammar) -> tuple[Floats, Floats]:
    """How many of its mother's tokens contain each daughter, and each rule's mother's tokens."""

    def keys(of: Grammar) -> tuple[Keys, Keys]:
        mother = of.category_key[of.mother]
        return mother, joined(mother[of.owner], of.category_key[of.daughter])

    mother, pair = keys(reference)
    wanted_mother, wanted_pair = (mother, pair) if reference is grammar else keys(grammar)
    # A daughter that comes twice in one rule counts once.
    _, once = group(joined(pair, reference.owner))
    containing = totals(pair[once], reference.count[reference.owner[once]], wanted_pair)
    return containing, totals(mother, reference.count, wanted_mother)


def rarest_daughter(grammar: Grammar, reference: Grammar) -> Floats:
    """The least share of the mother's tokens that contain one of the rule's daughters."""
    containing, tokens = daughter_counts(grammar, reference)
    share: Floats = np.minimum.reduceat(containing, grammar.start[:-1]) / np.maximum(tokens, 1)
    return share


def mother_daughter(grammar: Grammar, reference: Grammar) -> Floats:
    """The geometric mean of the shares that the rule's mother-daughter pairs have of all pairs.

    Osborne and Bridge 1994, section 2.3. In (S (NP Sam) (VP (V laughs))) the pairs are
    S-NP, S-VP and VP-V, so each rule scores 1/3. A pair that is never met counts as half of one.
    """
    pairs = Pairs.of(reference)
    counts = pairs.counts_of(pair_keys(grammar))
    logarithms = np.add.reduceat(np.log(np.maximum(counts, 0.5)), grammar.start[:-1])
    # Rounding keeps rules with the same pairs in another order exactly tied.
    mean: Floats = np.exp((logarithms / grammar.length).round(12)) / pairs.total
    return mean


GrammarScore = Callable[[Grammar, Grammar], Floats]


def _over_rules(score: GrammarScore) -> Callable[["Ranker"], Floats]:
    return lambda ranker: score(ranker.table.grammar, ranker.reference.grammar)


def _over_classes(score: GrammarScore) -> Callable[["Ranker"], Floats]:
    def class_score(ranker: "Ranker") -> Floats:
        table, reference = ranker.table, ranker.reference
        classes = two_step_classes(table.grammar, table.scheme)
        known = classes if reference is table else two_step_classes(reference.grammar, table.scheme)
        return score(classes.grammar, known.grammar)[classes.of_rule]

    return class_score


by_reliability = _over_rules(reliability)
by_similarity = _over_rules(similarity)
by_frequency = _over_rules(frequency)
by_bigram = _over_rules(bigram)
by_class_reliability = _over_classes(reliability)
by_class_bigram = _over_classes(bigram)
by_mother_daughter = _over_rules(mother_daughter)
