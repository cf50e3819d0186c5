"""How likely a rule or a tagged word is, in a treebank without the occurrence in question."""

from collections import Counter
from collections.abc import Mapping
from math import exp, log

from treereview.grammar.rule import Rule
from treereview.ranking.repairs.model import Model, Pair, pairs_of
from treereview.ranking.repairs.site import Site
from treereview.treebank.sentence import Node

_UNSEEN = 0.1
"""The tokens granted to what is never met."""


class Odds:
    """Logarithms of probabilities, with Witten-Bell smoothing.

    A rule falls back on its pairs of adjacent daughters, a pair on the daughters of its mother,
    and those on all daughters. So that an error is no witness for itself, the occurrence, her
    parent and her daughters are left out of the counts if they are in them.

    A mother with 8 tokens of 2 rules gives 2 / (8 + 2) of her probability to the fall-back.
    """

    def __init__(self, model: Model, site: Site, is_counted: bool) -> None:
        self._model, self._site, self._own = model, site, int(is_counted)
        near = [site.mother, *site.phrases(), *filter(None, [site.parent])] if is_counted else []
        self._rules = Counter(map(site.rule, near))
        self._pairs = Counter(pair for node in near for pair in pairs_of(site.rule(node)))
        self._firsts = Counter(pair[:2] for pair in self._pairs.elements())
        self._mothers = Counter(rule.mother for rule in self._rules.elements())
        self._counts: Mapping[Rule, int] = {}
        self._known_rules: dict[Rule, float] = {}
        self._known_pairs: dict[Pair, float] = {}
        self._tags: dict[Node, Counter[str]] = {}

    def learn(self, counts: Mapping[Rule, int]) -> None:
        """Take the counts of the rules that will be asked about, which are looked up in bulk."""
        self._counts = counts

    def elsewhere(self, rule: Rule) -> int:
        """How many of a rule's tokens are not here."""
        if self._site.is_lone(rule):
            return self._model.lone[rule.mother]
        return self._counts[rule] - self._rules.get(rule, 0)

    def pair_elsewhere(self, pair: Pair) -> int:
        return self._model.pairs.get(pair, 0) - self._pairs.get(pair, 0)

    def rule(self, rule: Rule) -> float:
        """That its mother has these daughters."""
        if rule not in self._known_rules:
            self._known_rules[rule] = self._rule(rule)
        return self._known_rules[rule]

    def _rule(self, rule: Rule) -> float:
        kinds = self._model.rule_kinds.get(rule.mother, 0) or _UNSEEN
        tokens = self._model.nodes[rule.mother] - self._mothers[rule.mother]
        guess = log(kinds) + sum(map(self.pair, pairs_of(rule)))
        seen = self.elsewhere(rule)
        return (log(seen + exp(guess)) if seen else guess) - log(tokens + kinds)

    def pair(self, pair: Pair) -> float:
        if pair not in self._known_pairs:
            model, (mother, first, second) = self._model, pair
            anywhere = (model.roles[second] + _UNSEEN) / model.size
            under = model.firsts[mother, second] - self._firsts[mother, second]
            chance = _smoothed(under, model.sisters[mother], model.sister_kinds[mother], anywhere)
            after = model.firsts[mother, first] - self._firsts[mother, first]
            followers = model.followers[mother, first]
            chance = _smoothed(self.pair_elsewhere(pair), after, followers, chance)
            self._known_pairs[pair] = log(chance)
        return self._known_pairs[pair]

    def tags(self, leaf: Node) -> Counter[str]:
        """The tags that a leaf's word has elsewhere."""
        if leaf not in self._tags:
            here = Counter({self._site.category(leaf): self._own})
            self._tags[leaf] = self._model.usage.tags_of(leaf.word or "") - here
        return self._tags[leaf]

    def word(self, leaf: Node, tag: str) -> float:
        """That a node with this tag has the leaf's word."""
        model = self._model
        tokens = model.nodes[tag] - self._own * (tag == self._site.category(leaf))
        kinds = model.usage.spellings[tag] or _UNSEEN
        return log((self.tags(leaf)[tag] + kinds / model.vocabulary) / (tokens + kinds))

    def top(self, category: str) -> float:
        """That a tree has this at its top."""
        here = self._own * (category == self._site.category(self._site.mother))
        return log((self._model.usage.tops[category] - here + _UNSEEN) / (self._model.tops + 1))

    def link(self, node: Node, relation: str, tag: str) -> float:
        """That a dependent with this relation has this tag."""
        model = self._model
        here = self._own * ((relation, tag) == (self._site.role(node), self._site.category(node)))
        return log((model.links[relation, tag] - here + _UNSEEN) / (model.relations[relation] + 1))


def _smoothed(count: int, total: int, kinds: int, fallback: float) -> float:
    return (count + kinds * fallback) / (total + kinds) if kinds else fallback
