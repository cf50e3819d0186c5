"""What the learner takes from a treebank: tagged sentences, and trees without empty elements."""

from dataclasses import dataclass

from treereview.grammar.table import EmptyElements, RuleTable


@dataclass(frozen=True)
class Tagged:
    words: tuple[str, ...]
    tags: tuple[str, ...]
    file: str
    line: int

    @classmethod
    def of(cls, table: RuleTable, tree: int) -> "Tagged":
        treebank = table.treebank
        sentence = treebank.sentence(tree)
        return cls(
            tuple(leaf.word or "" for leaf in sentence.leaves),
            tuple(treebank.notation.category(leaf.label, table.labels) for leaf in sentence.leaves),
            treebank.address(int(treebank.tree_file[tree])),
            sentence.line,
        )


def overt(table: RuleTable) -> RuleTable:
    if table.empties is EmptyElements.DROP:
        return table
    drop = EmptyElements.DROP
    return RuleTable.extract(table.treebank, table.scheme, table.labels, drop, table.cache)
