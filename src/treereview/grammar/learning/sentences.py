"""What the learner takes from a treebank: tagged sentences."""

from dataclasses import dataclass

from treereview.grammar.table import RuleTable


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
