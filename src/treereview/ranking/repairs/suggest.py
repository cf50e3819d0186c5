"""The best few repairs of an occurrence."""

from dataclasses import dataclass

from treereview.grammar.rule import Rule
from treereview.ranking.evidence.facts import Facts
from treereview.ranking.repairs.attested import Attested
from treereview.ranking.repairs.edit import Edit, Step


@dataclass(frozen=True)
class Repair:
    edit: Edit
    description: str
    """Labels stand between backticks."""
    rules: tuple[tuple[Rule, int], ...]
    """The rules that result, with their counts in the reference."""


class Repairer:
    def __init__(self, facts: Facts) -> None:
        facts.checkpoint()
        self._table, self._attested = facts.table, Attested(facts.known)

    def suggest(self, node: int) -> list[Repair]:
        """At most three, best first, for a node of the treebank that has a rule."""
        sentence, mother = self._table.treebank.node(node)
        rule = self._table.grammar.rule(int(self._table.node_rule[node]))
        own, repairs = self._attested.counts([rule])[0], []
        for place, name in self._attested.fillers(rule):
            leaf = mother.daughters[place]
            new = Rule(rule.mother, (*rule.daughters[:place], name, *rule.daughters[place + 1 :]))
            count = int(self._attested.counts([new])[0])
            if leaf.word and not sentence.is_dependency and count > 10 * own:
                edit = Edit.of(Step.RETAG, mother, leaf, name)
                repairs.append(Repair(edit, f'retag "{leaf.word}" as `{name}`', ((new, count),)))
        return sorted(repairs, key=lambda repair: -repair.rules[0][1])[:3]
