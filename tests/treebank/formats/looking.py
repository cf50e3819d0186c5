"""Ways to look at what a format made of a text."""


def problems(table):
    return [(problem.line, problem.message) for problem in table.treebank.problems]


def names(table):
    return table.treebank.columns.names


def drawn(table, tree=0):
    """A tree in brackets, each word after its place in the sentence."""

    def brackets(node):
        label = node.label + f"/{node.relation}" * bool(node.relation)
        if node.word is not None:
            return f"({label} {node.start}={node.word})"
        return f"({label} {' '.join(map(brackets, node.daughters))})"

    return brackets(table.treebank.sentence(tree).root)
