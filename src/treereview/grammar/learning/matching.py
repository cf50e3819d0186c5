"""A grammar's rules, matched daughter by daughter. NLTK does each unification, and only once."""

from collections import defaultdict
from dataclasses import dataclass, field

from treereview.grammar.learning.categories import Category, NewRule, name_of, written
from treereview.grammar.learning.fcfg import Fcfg, Production

LONGEST_CATEGORY, MOST_PARTS = 2000, 40
"""In characters and in structures. A rule like A[F=[G=?x]] -> A[F=?x] makes ever larger ones."""


class BoundReachedError(Exception):
    """The work on one sentence has come to a limit."""


@dataclass(frozen=True, eq=False)
class DottedRule:
    """A mother and the daughters that she still needs, with the variables bound so far."""

    symbols: Production
    rule: NewRule | None
    needs: str | None
    """The name of the next daughter."""
    after: dict[str, "DottedRule | Category | None"] = field(default_factory=dict)
    """What it has become with each category that was tried as that daughter."""


class Matcher:
    """A grammar that can grow."""

    def __init__(self, grammar: Fcfg) -> None:
        self.size = 0
        self.tags: dict[str, Category] = {}
        self.empties: list[Category] = []
        self._start = grammar.start
        self._rules: list[DottedRule] = []
        self._begun: dict[str, list[tuple[DottedRule | Category, NewRule | None]]] = {}
        self._is_start: dict[str, bool] = {}
        self._categories: dict[str, Category] = {}
        self._dotted: defaultdict[NewRule | None, dict[str, DottedRule]] = defaultdict(dict)
        for production in grammar.productions:
            self._add(production, None)

    def learn(self, rule: NewRule) -> None:
        """The rule is read from its text, so that it works here as it will from a file."""
        self._add(Fcfg.parse(str(rule), "a learnt rule").productions[0], rule)

    def _add(self, production: Production, rule: NewRule | None) -> None:
        self.size += 1
        self.tags |= {tag: Category.of(tag) for tag in production if isinstance(tag, str)}
        item = self._item(production, rule)
        if isinstance(item, Category):
            self.empties.append(item)
        else:
            self._rules.append(item)
        self._begun.clear()

    def _item(self, symbols: Production, rule: NewRule | None) -> DottedRule | Category:
        if len(symbols) == 1:
            return self.known(Category.of(symbols[0]))
        dotted = DottedRule(symbols, rule, name_of(symbols[1]))
        return self._dotted[rule].setdefault(written(symbols), dotted)

    def known(self, category: Category) -> Category:
        """The one object for a category, so that a chart can tell categories by identity."""
        return self._categories.setdefault(category.text, category)

    def is_start(self, category: Category) -> bool:
        if category.text not in self._is_start:
            fits = not category.is_tag and self._start.unify(category.structure) is not None
            self._is_start[category.text] = fits
        return self._is_start[category.text]

    def begun_by(self, first: Category) -> list[tuple[DottedRule | Category, NewRule | None]]:
        """What becomes of each rule that can have this first daughter."""
        if first.text not in self._begun:
            items = ((self.advance(dotted, first), dotted.rule) for dotted in self._rules)
            self._begun[first.text] = [(item, rule) for item, rule in items if item]
        return self._begun[first.text]

    def advance(self, dotted: DottedRule, found: Category) -> DottedRule | Category | None:
        """The rule after one more daughter, or its mother after the last, or None for a clash."""
        if dotted.needs != found.name and dotted.needs and found.name:
            return None
        if found.text not in dotted.after:
            try:
                rest = _after(dotted.symbols, found)
                if rest and _is_overgrown(rest):
                    raise BoundReachedError
                dotted.after[found.text] = self._item(rest, dotted.rule) if rest else None
            except RecursionError:
                raise BoundReachedError from None
        return dotted.after[found.text]


def _after(symbols: Production, found: Category) -> Production | None:
    from nltk.featstruct import find_variables, rename_variables, substitute_bindings, unify

    mother, wanted, *later = symbols
    if isinstance(wanted, str) or found.is_tag:
        return (mother, *later) if found.is_tag and wanted == found.structure else None
    used = {v for symbol in symbols if not isinstance(symbol, str) for v in find_variables(symbol)}
    bindings: dict[object, object] = {}
    apart = rename_variables(found.structure, used_vars=used)
    if unify(wanted, apart, bindings, rename_vars=False) is None:
        return None
    rest = mother, *later
    return tuple(s if isinstance(s, str) else substitute_bindings(s, bindings) for s in rest)


def _is_overgrown(symbols: Production) -> bool:
    texts = map(repr, symbols)
    return any(len(text) > LONGEST_CATEGORY or text.count("[") > MOST_PARTS for text in texts)
