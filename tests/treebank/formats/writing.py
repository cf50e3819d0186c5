"""Random trees with crossing branches, and a plain writer for each format."""

from collections import Counter
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

from hypothesis import strategies as st

WORDS = st.sampled_from(["a", "þú", "猫", "#", "<&>", '"', "1", "x=y", "_"])
TAGS = st.sampled_from(["NN", "ART", "$,", "VVFIN"])


@dataclass(eq=False)
class Node:
    category: str
    edge: str
    daughters: list
    place: int
    """Of its first word."""
    word: str = ""

    def walk(self):
        return [self, *(node for daughter in self.daughters for node in daughter.walk())]

    def leaves(self):
        return sorted((node for node in self.walk() if node.word), key=lambda node: node.place)

    def phrases(self):
        return [node for node in self.walk() if node.daughters]

    def in_order(self):
        return sorted(self.daughters, key=lambda daughter: daughter.place)

    def brackets(self, daughters=in_order):
        label = self.category + f"-{self.edge}" * (self.edge != "--")
        inside = " ".join(daughter.brackets(daughters) for daughter in daughters(self))
        return f"({label} {inside or f'{self.place}={self.word}'})"

    def rules(self):
        return Counter(
            f"{node.category} -> {' '.join(daughter.category for daughter in node.in_order())}"
            for node in self.phrases()
        )


@st.composite
def phrase_trees(draw):
    edges, categories = st.sampled_from(["HD", "SB", "--"]), st.sampled_from(["NP", "VP"])
    length = draw(st.integers(2, 6))
    loose = [Node(draw(TAGS), draw(edges), [], place, draw(WORDS)) for place in range(length)]
    for size in draw(st.lists(st.integers(1, 3), max_size=4)):
        loose = draw(st.permutations(loose))
        first = min(node.place for node in loose[:size])
        loose = [Node(draw(categories), draw(edges), loose[:size], first), *loose[size:]]
    return Node("S", "--", loose, 0)


@dataclass
class Dependencies:
    rows: list
    """Each word's form, tag, head and relation."""

    def members(self, word):
        return [n for n, row in enumerate(self.rows, 1) if row[2] == word or n == word]

    def brackets(self, word=None):
        word = word or self.members(0)[0]
        form, tag, _, relation = self.rows[word - 1]
        if self.members(word) == [word]:
            return f"({tag}/{relation} {word - 1}={form})"
        own = f"({tag}/HEAD {word - 1}={form})"
        inside = [own if other == word else self.brackets(other) for other in self.members(word)]
        return f"({tag}/{relation} {' '.join(inside)})"

    def rules(self):
        rules = Counter()
        for word, (_, tag, _, _) in enumerate(self.rows, 1):
            daughters = ["HEAD" if n == word else self.rows[n - 1][3] for n in self.members(word)]
            if len(daughters) > 1:
                rules[f"{tag} -> {' '.join(name.split(':')[0] for name in daughters)}"] += 1
        return rules


@st.composite
def dependency_trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(2, 7)) + 1)))
    head = {word: draw(st.sampled_from(order[:n] or [0])) for n, word in enumerate(order)}
    relations = st.sampled_from(["nsubj", "obl:tmod", "punct"])
    return Dependencies(
        [
            (draw(WORDS), draw(TAGS), head[word], draw(relations) if head[word] else "root")
            for word in sorted(head)
        ]
    )


def tiger(tree):
    name = {node: f"n{number}" for number, node in enumerate(tree.walk())}
    lines = ["<s><graph>", "<terminals>"]
    for leaf in tree.leaves():
        lines.append(f'<t id="{name[leaf]}" word={quoteattr(leaf.word)} pos="{leaf.category}"/>')
    lines += ["</terminals>", "<nonterminals>"]
    for node in tree.phrases():
        edges = [f'<edge label="{each.edge}" idref="{name[each]}"/>' for each in node.daughters]
        lines += [f'<nt id="{name[node]}" cat="{node.category}">', *edges, "</nt>"]
    return "\n".join([*lines, "</nonterminals>", "</graph></s>\n"])


def export(tree, lemma=""):
    number = {node: n for n, node in enumerate(reversed(tree.phrases()), 500)}
    mother = {daughter: n for node, n in number.items() for daughter in node.daughters}
    lines = [
        f"{node.word or f'#{number[node]}'}\t{lemma}\t{node.category}\t--\t{node.edge}\t"
        f"{mother.get(node, 0)}\n"
        for node in (*tree.leaves(), *number)
    ]
    return f"#BOS 1\n{''.join(lines)}#EOS 1\n"


def alpino(tree):
    def element(node):
        if node.word:
            word = f'begin="{node.place}" word={quoteattr(node.word)}'
            return f'<node rel="{node.edge}" pt="{node.category}" {word}/>\n'
        inside = "".join(map(element, node.daughters))
        return f'<node rel="{node.edge}" cat="{node.category}">\n{inside}</node>\n'

    return f"<alpino_ds>\n{element(tree)}</alpino_ds>\n"


def conllu(tree):
    lines = [
        f"{word}\t{form}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for word, (form, tag, head, relation) in enumerate(tree.rows, 1)
    ]
    return f"# sent_id = 1\n{''.join(lines)}\n"


WRITERS = {
    "tiger": (phrase_trees(), tiger),
    "export 3": (phrase_trees(), export),
    "export 4": (phrase_trees(), lambda tree: export(tree, "--")),
    "alpino": (phrase_trees(), alpino),
    "discbracket": (phrase_trees(), lambda tree: tree.brackets(lambda node: node.daughters) + "\n"),
    "conllu": (dependency_trees(), conllu),
}
