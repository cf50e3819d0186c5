"""Find a TGrep pattern: the columns settle what they can, and nltk.tgrep decides the rest.

The language is that of Rohde (2005), TGrep2 User Manual. `NP < VBZ` is an NP with a daughter
VBZ, and the hit is the first node named.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from treereview.errors import TreereviewError
from treereview.grammar.table import RuleTable
from treereview.search.hits import Checkpoint, Hits
from treereview.search.narrowing import NEGATED, Narrowing, TreeBatch
from treereview.search.nltk_trees import linked
from treereview.treebank.arrays import Flags, Ints
from treereview.treebank.columns import parents
from treereview.treebank.labels import Notation, Style
from treereview.tuning import without_statistics

_TAGS = re.compile(r"[-=][^-=]*")


class Name(str):
    """A label as written, which also equals its shorter names.

    nltk.tgrep compares a name with `==`, and gives a regular expression the text itself.

    >>> label = Name.of("NP-SBJ-1", Notation())
    >>> [label == name for name in ("NP", "NP-SBJ", "NP-1", "NP-OBJ", "N")]
    [True, True, True, False, False]
    """

    _category: str
    _tags: frozenset[str]
    """What may follow the category, in any order, each with the sign before it."""
    _whole: frozenset[str]

    @classmethod
    def of(cls, label: str, notation: Notation) -> Name:
        category, function = notation.category(label), label.partition("\t")[2]
        written = label.removesuffix("\t").replace("\t", "-")
        whole = {written, category}
        if notation.is_dependency:
            general = notation.daughter(label)
            whole |= {function, general, f"{category}-{general}"}
        tags = [] if notation.style is Style.PLUS else _TAGS.findall(written[len(category) :])
        return cls._made(written, category, frozenset(tags), frozenset(whole))

    @classmethod
    def _made(cls, text: str, category: str, tags: frozenset[str], whole: frozenset[str]) -> Name:
        name = cls(text)
        name._category, name._tags, name._whole = category, tags, whole
        return name

    def __eq__(self, other: object) -> bool:
        if other in self._whole:
            return True
        if not (self._tags and isinstance(other, str) and other.startswith(self._category)):
            return False
        rest = other[len(self._category) :]
        return rest[:1] in "-=" and self._tags.issuperset(_TAGS.findall(rest))

    __hash__ = str.__hash__

    def __str__(self) -> str:
        return self

    def lower(self) -> Name:
        """For i@"np"."""
        tags, whole = (frozenset(map(str.lower, part)) for part in (self._tags, self._whole))
        return self._made(str.lower(self), self._category.lower(), tags, whole)


with without_statistics():
    from nltk import tgrep
    from pyparsing import ParseBaseException

_TREES_AT_A_TIME = 100
_QUOTED = re.compile(r'"(?:\\.|[^"\\])*"|/(?:\\.|[^/\\])*/')
_NAME = rf"(?:(?:i@)?(?:{_QUOTED.pattern})|@?[^][\s;:.,&|<>()$!@%'^=]+)"
_MAYBE_NEGATED = re.compile(rf"{_NAME}|!\s*({_NAME}(?:\s*\|\s*{_NAME})*)")


class _NameTest:
    """Which nodes have a name. NLTK is asked once about each label and word."""

    def __init__(self, token: str, names: list[str], checkpoint: Checkpoint) -> None:
        self._holds, self._names, self._checkpoint = tgrep.tgrep_compile(token), names, checkpoint
        self._asked, self._answer = np.zeros((2, len(names)), bool)

    def __call__(self, forest: TreeBatch) -> Flags:
        new = np.unique(forest.name[~self._asked[forest.name]])
        self._answer[new] = list(map(self._ask, new.tolist()))
        self._asked[new] = True
        answers: Flags = self._answer[forest.name]
        return answers

    def _ask(self, name: int) -> bool:
        self._checkpoint()
        return bool(self._holds(self._names[name]))


class PatternSearch:
    def __init__(self, table: RuleTable, pattern: str, checkpoint: Checkpoint) -> None:
        self._table, self._checkpoint = table, checkpoint
        columns, notation = table.treebank.columns, table.treebank.notation
        self._names = [*(Name.of(label, notation) for label in columns.labels), *columns.words]
        # A fault is named in the user's own terms, before any macro has been put in.
        self._matches = _compiled(_MAYBE_NEGATED.sub(lambda found: found[1] or found[0], pattern))
        with _explained():
            tokens = tgrep.tgrep_tokenize(rewritten := _negating_through_macros(pattern))
            if "=" in tokens:
                rewritten = _naming_through_macros(tokens)
            if rewritten != pattern:
                self._matches = _with_negations(_compiled(rewritten))
            name_test = cache(lambda token: _NameTest(token, self._names, checkpoint))
            self._narrowing = Narrowing(tokens, name_test)

    def __iter__(self) -> Iterator[Hits]:
        table, treebank = self._table, self._table.treebank
        total = len(treebank.columns.depth)
        for batch in treebank.batches():
            forest, parent = TreeBatch(treebank, batch), parents(treebank.columns.depth[batch])
            with _explained():
                bounds = self._narrowing.bounds(forest)
            candidates = np.flatnonzero(bounds.maybe)
            new_tree = np.flatnonzero(np.diff(forest.tree[candidates])) + 1
            runs = np.split(candidates, new_tree[_TREES_AT_A_TIME - 1 :: _TREES_AT_A_TIME])
            for run in runs:
                is_sure = bounds.surely[run]
                with _explained():
                    matching = np.append(run[is_sure], self._matching(forest, run[~is_sure]))
                # A tag and its word may both match, and are one hit.
                nodes = np.unique(forest.origin[matching])
                reached = batch.stop if run is runs[-1] else batch.start + forest.origin[run[-1]]
                yield Hits.under_phrases(table, batch, parent, nodes, nodes, int(reached) / total)

    def _matching(self, forest: TreeBatch, candidates: Ints) -> Ints:
        matching = []
        start = end = 0
        for node in candidates.tolist():
            if node >= end:
                self._checkpoint()
                tree = forest.tree[node]
                start, end = forest.tree_start[tree : tree + 2].tolist()
                names = map(self._names.__getitem__, forest.name[start:end].tolist())
                rows = zip(forest.depth[start:end].tolist(), names, strict=True)
                nodes = linked(rows, self._checkpoint)
            if self._matches(nodes[node - start]):
                matching.append(node)
        return np.array(matching, np.intp)


def _compiled(pattern: str) -> Callable[[object], object]:
    try:
        matches: Callable[[object], object] = tgrep.tgrep_compile(pattern)
    except ParseBaseException as error:
        cause = _syntax_fault(pattern.expandtabs(), error.loc)
    except RecursionError:
        cause = "it is too long"
    except Exception as error:  # Each NLTK has its own kinds for a bad operator or expression.
        cause = " ".join(str(error).split()).replace(" node literal", "")
        if "nesting depth" in cause:
            cause = "its brackets are nested too deeply"
    else:
        return matches
    raise TreereviewError(f"cannot read the pattern: {cause}")


def _negating_through_macros(pattern: str) -> str:
    """NLTK can negate a relation, but not a name. As in TGrep2, !A|B is neither A nor B.

    >>> _negating_through_macros('!CC|DT !< "!a"').replace(NEGATED, "not")
    '@ not0 CC|DT; @not0 !< "!a"'
    """
    macros: list[str] = []

    def replaced(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        name = f"{NEGATED}{len(macros)}"
        macros.append(f"@ {name} {found[1]}; ")
        return f"@{name}"

    rest = _MAYBE_NEGATED.sub(replaced, pattern)
    return "".join(macros) + rest


def _with_negations(matches: Callable[..., object]) -> Callable[[object], object]:
    """A compiled pattern takes its macros as an argument, whose default is those it defines."""

    def negated(macro: Callable[..., object]) -> Callable[..., object]:
        return lambda *given: not macro(*given)

    defined = inspect.signature(matches).parameters["m"].default or {}
    macros = {name: negated(m) if name.startswith(NEGATED) else m for name, m in defined.items()}
    return lambda node: matches(node, macros)


def _naming_through_macros(tokens: list[str]) -> str:
    """NLTK fails on NP=a, but can name a node that a macro matches.

    >>> _naming_through_macros(["NP", "=", "a", "<", "NN"])
    '@ ⟨0⟩ NP; @⟨0⟩=a < NN'
    """
    macros, parts = "", list[str]()
    for before, token in zip(["", *tokens], tokens, strict=False):
        if token == "=" and before != ")":
            macros += f"@ ⟨{len(parts) - 1}⟩ {before}; "
            parts[-1] = f"@⟨{len(parts) - 1}⟩"
        if "=" in (before, token):
            parts[-1] += token
        else:
            parts.append(token)
    return macros + " ".join(parts)


def _syntax_fault(pattern: str, place: int) -> str:
    bare, rest = _QUOTED.sub("", pattern), pattern[place:].strip()
    for opening, closing in ("()", "[]"):
        if bare.count(opening) != bare.count(closing):
            return f"{opening} and {closing} do not pair up"
    if re.search(r"\w\$(?![.,])|[<>]\s+[.,:$#]|\*\w", bare):
        return 'a label or word with signs in it needs quotes, as in NP < "PRP$"'
    if re.fullmatch(r"!?\s*[$%,.<>][%,.<>\d':-]*", rest):
        return f"a label or word must follow {rest}"
    return f"it goes wrong at {rest or 'its end'}; write one like NP < (PP < IN)"


@contextmanager
def _explained() -> Iterator[None]:
    """The faults that show only while a pattern is at work."""
    try:
        yield
    except tgrep.TgrepException as error:
        cause = str(error).replace("node_label", "the name")
        raise TreereviewError(f"cannot use the pattern: {cause}") from None
    except TimeoutError:
        raise TreereviewError("a regular expression takes too long; simplify it") from None
    except RecursionError:
        raise TreereviewError("cannot use the pattern: it is too long") from None
