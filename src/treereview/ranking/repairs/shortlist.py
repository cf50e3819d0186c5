"""The few places and categories that are worth trying at an occurrence."""

from collections.abc import Iterator

from treereview.ranking.repairs.attested import Attested
from treereview.ranking.repairs.draft import head_word
from treereview.ranking.repairs.labelling import LookAlikes
from treereview.ranking.repairs.model import Model, pairs_of
from treereview.ranking.repairs.odds import Odds
from treereview.ranking.repairs.site import Site
from treereview.treebank.sentence import Node

MOST = 4
"""So many categories are taken from each source."""
_PLACES = 10
"""In a longer rule, only the daughters that fit their neighbours worst are tried."""
_WIDEST_BRACKET = 6
_BRACKET_MOTHERS = 2


class Shortlist:
    """Categories come from the attested rules, from the word's tags, and from look-alikes."""

    def __init__(
        self, site: Site, attested: Attested, model: Model, odds: Odds, alike: LookAlikes
    ) -> None:
        self._site, self._attested, self._model = site, attested, model
        self._odds, self._alike = odds, alike
        self._rule = rule = site.rule(site.mother)
        fit = [odds.pair(pair) for pair in pairs_of(rule)]
        worst = sorted(range(len(rule.daughters)), key=lambda place: fit[place] + fit[place + 1])
        self.places = sorted(worst[:_PLACES])
        self._fillers = attested.fillers(rule, MOST)
        phrases = [site.mother, *site.phrases()]
        mothers = attested.mothers([site.rule(node).daughters for node in phrases], MOST)
        self._mothers = dict(zip(phrases, mothers, strict=True))

    def roles(self, place: int) -> list[str]:
        node = self._site.mother.daughters[place]
        found = [*self._fillers[place], *self._alike[self._rule.daughters[place]]]
        if node.relation:
            names = dict.fromkeys([*found, *self.relations(node)])
            return [
                name for name in names if self._model.relations[name] and self._model.roles[name]
            ]
        return self._phrase(node, found) if node.word is None else self._tags(node, found)

    def categories(self) -> list[str]:
        site = self._site
        found = list(self._alike[self._rule.mother])
        if site.sentence.is_dependency:
            return self._tags(head_word(site.mother), found + self._mothers[site.mother])
        if site.parent:
            place = site.parent.daughters.index(site.mother)
            found += self._attested.fillers(site.rule(site.parent), MOST)[place]
        return self._phrase(site.mother, found)

    def _phrase(self, node: Node, found: list[str]) -> list[str]:
        names = dict.fromkeys([*self._mothers.get(node, ()), *found])
        return [name for name in names if self._model.rule_kinds.get(name)]

    def _tags(self, leaf: Node, found: list[str]) -> list[str]:
        """An empty element gets only a tag that it has elsewhere, and a word no empty tag."""
        own = [tag for tag, _ in self._odds.tags(leaf).most_common(MOST + 1)]
        if not self._site.is_overt(leaf):
            return own
        return [tag for tag in dict.fromkeys(own + found) if self._model.usage.overt[tag]]

    def brackets(self) -> Iterator[tuple[int, int, str]]:
        roles = self._rule.daughters
        spans = [
            (first, last)
            for first in self.places
            for last in range(first, min(first + _WIDEST_BRACKET, len(roles)))
        ]
        lists = [roles[first : last + 1] for first, last in spans]
        for span, names in zip(spans, self._attested.mothers(lists, _BRACKET_MOTHERS), strict=True):
            yield from ((*span, name) for name in names)

    def relations(self, dependent: Node) -> list[str]:
        usual = self._model.usual_relations.get(self._site.category(dependent), [])
        return list(dict.fromkeys([self._site.role(dependent), *usual[:MOST]]))
