"""Parses as a treebank, whose labels show their features and are whole under `--labels bare`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from treereview.grammar.learning.categories import Category, Constituent, NewRule
from treereview.grammar.learning.fcfg import Fcfg
from treereview.grammar.rule import Rule

_FEATURE = re.compile(r"(?<=[\[ ])(\w+)='([^\W\d]\w*)'")
_FLAG = re.compile(r"(?<=[\[ ])\+(\w+)")
_UNFIT = re.compile(r"[^\w\[\],/?=<>.'-]")


class Labeller:
    """VP[NUM=sg, VFORM=fin, -AUX] is VP[~AUX,sg,fin].

    A value keeps its feature, as in NUM:sg, if the grammar gives it to another feature too.
    """

    def __init__(self, grammar: Fcfg) -> None:
        self._features: defaultdict[str, set[str]] = defaultdict(set)
        for text in map(repr, grammar.structures()):
            for feature, value in _FEATURE.findall(text):
                self._features[value].add(feature)
            for flag in _FLAG.findall(text):
                self._features[flag].add("+")

    def label(self, category: Category) -> str:
        def shortened(found: re.Match[str]) -> str:
            return found[2] if self._features[found[2]] == {found[1]} else f"{found[1]}={found[2]}"

        text = _FLAG.sub(r"\1", _FEATURE.sub(shortened, category.text)).replace(", ", ",")
        text = _UNFIT.sub(lambda found: quote(found[0]).replace("~", "%7E"), text)
        return text.replace("=", ":").replace("-", "~")

    def rule(self, rule: NewRule) -> Rule:
        """As the reviewer shows it."""
        return Rule(self.label(rule.mother), tuple(map(self.label, rule.daughters)))

    def tree(self, parse: Constituent, words: Sequence[str], name: str) -> str:
        """One tree on one line. Its id is the name."""
        brackets = "".join(self._pieces(parse, iter(words)))
        return f"({brackets} (ID {_token(name)}))\n"

    def _pieces(self, parse: Constituent, words: Iterator[str]) -> Iterator[str]:
        waiting: list[Constituent | str] = [parse]
        while waiting:
            node = waiting.pop()
            if isinstance(node, str):
                yield node
            elif node.category.is_tag:
                yield f" ({_token(node.category.structure)} {_token(next(words))})"
            else:
                yield f" ({self.label(node.category)}" + " (-NONE- *)" * (not node.daughters)
                waiting += ")", *reversed(_as_in_rule(node))


def _as_in_rule(node: Constituent) -> Sequence[Constituent]:
    """A daughter that only unifies with a learnt rule's gets a node with the rule's above her.

    That makes every use of a learnt rule an occurrence of one rule of the treebank.
    """
    if node.rule is None:
        return node.daughters
    return [
        daughter if daughter.category == wanted else Constituent(wanted, (daughter,))
        for daughter, wanted in zip(node.daughters, node.rule.daughters, strict=True)
    ]


def _token(text: str) -> str:
    return "_".join(text.replace("(", "-LRB-").replace(")", "-RRB-").split()) or "_"
