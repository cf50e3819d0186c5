"""An occurrence in its tree, seen as categories and rules."""

from treereview.grammar.rule import Rule
from treereview.grammar.table import RuleTable
from treereview.treebank.sentence import HEAD, Node


class Site:
    def __init__(self, table: RuleTable, node: int) -> None:
        self._table = table
        self.sentence, self.mother = table.treebank.node(node)
        self._first = node - self.mother.index
        self._rules: dict[Node, Rule] = {}
        above = self.mother.parent
        self.parent = above if above and self.category(above) else None
        """The phrase above the mother, if that has a rule."""

    def stored(self, node: Node) -> str:
        """A node's label as the columns hold it."""
        columns = self._table.treebank.columns
        return columns.labels[int(columns.label[self._first + node.index])]

    def is_overt(self, leaf: Node) -> bool:
        return bool(self._table.is_overt[self._first + leaf.index])

    def category(self, node: Node) -> str:
        return self._table.treebank.notation.category(self.stored(node), self._table.labels)

    def role(self, node: Node) -> str:
        """What a node is among the daughters of a rule."""
        return self._table.treebank.notation.daughter(self.stored(node), self._table.labels)

    def rule(self, node: Node) -> Rule:
        """A word without dependents is given a rule with nothing but its head."""
        if node not in self._rules:
            daughters = tuple(map(self.role, node.daughters)) or (HEAD,)
            self._rules[node] = Rule(self.category(node), daughters)
        return self._rules[node]

    def is_lone(self, rule: Rule) -> bool:
        """Whether this is the rule of a word without dependents, which no grammar lists."""
        return rule.daughters == (HEAD,) and self.sentence.is_dependency

    def phrases(self) -> list[Node]:
        """The daughters that have a rule."""
        return [node for node in self.mother.daughters if node.daughters and self.category(node)]
