"""Where a dependency tree goes against its scheme's constraints.

A breach is laid at the word at which the validator of Universal Dependencies reports it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from treereview.grammar.dependencies import ROOT, Dependencies, bare
from treereview.grammar.table import RuleTable
from treereview.schemes.constraints import Constraints
from treereview.treebank.sentence import HEAD
from treereview.wording import listed

_EXTERNAL = {"case": ["ADP"], "mark": ["SCONJ"], "cc": ["CCONJ"]}
"""For the relations that have no `only_tags`, whose first serves otherwise."""
_CONFORMING = 0.97
"""The share of its tags and of its relations that must be the scheme's."""


@dataclass(frozen=True)
class Breach:
    word: int
    title: str
    """What all breaches of its kind have in common."""
    text: str
    """The constraint, in a sentence. Labels stand between backticks."""
    others: tuple[int, ...] = ()
    """The other words that are part of it: its dependents, or its head."""
    is_slight: bool = False
    """Whether scripts usually mend it, or earlier versions of the guidelines allowed it."""
    external_tag: str = ""
    """For the head of a fixed expression, the ExtPos that would make it right."""
    swap: str = ""
    """If the first of `others`, or else the word, should head its head: that one's new relation."""


def _named(names: tuple[str, ...]) -> str:
    return listed([f"`{name}`" for name in names], len(names), "or")


class Guidelines:
    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints

    @classmethod
    def of(cls, table: RuleTable) -> Guidelines | None:
        """None unless the treebank is annotated by them, whatever scheme it was given."""
        constraints, columns = table.scheme.constraints, table.treebank.columns
        if constraints is None or not table.treebank.notation.is_dependency:
            return None
        uses = np.bincount(columns.label, minlength=len(columns.labels))
        parts = [label.partition("\t") for label in columns.labels]
        uses *= np.array([relation != HEAD for _, _, relation in parts])
        tags = uses[[tag in constraints.tags for tag, _, _ in parts]].sum()
        relations = uses[[bare(relation) in constraints.relations for *_, relation in parts]].sum()
        # One slip must not put a tiny treebank out of reach.
        return cls(constraints) if min(tags, relations) + 1 >= _CONFORMING * uses.sum() else None

    def breaches(self, words: Dependencies) -> list[Breach]:
        found: list[Breach] = []
        for word, dependents in enumerate(words.dependents[:-1]):
            found += self._of_word(words, word)
            if dependents:
                found += self._of_head(words, word, dependents)
        if not _is_projective(words.heads):
            found += self._crossings(words)
        return found

    def added(self, before: Dependencies, after: Dependencies) -> list[Breach]:
        """The breaches that a change brings."""
        if not (now := self.breaches(after)):
            return []
        old = {(b.word, b.title, other) for b in self.breaches(before) for other in (-1, *b.others)}
        return [b for b in now if any((b.word, b.title, n) not in old for n in (-1, *b.others))]

    def allows(self, words: Dependencies, word: int) -> bool:
        """Whether a word is in a construction that is rare and yet provided for."""
        rules, kind = self.constraints, words.kinds[word]
        own = {words.kinds[dependent] for dependent in words.dependents[word]}
        return (
            kind in rules.deliberate
            or kind in rules.promoted.get(words.tags[word], ())
            or not own.isdisjoint(rules.deliberate)
            or (kind in rules.only_dependents and "conj" in own)
        )

    def _of_word(self, words: Dependencies, word: int) -> list[Breach]:
        rules, kind, head = self.constraints, words.kinds[word], words.heads[word]
        tag, found = words.feature(word, "ExtPos") or words.tags[word], []
        only, cause = rules.only_tags.get(kind), ""
        if only is not None and tag not in only:
            cause = f"a word that is `{kind}` must be {_named(only)}"
        elif tag in rules.never_tags.get(kind, ()):
            cause = f"a word that is `{kind}` cannot be `{tag}`"
        elif kind not in rules.only_relations.get(tag, (kind,)):
            cause = f"a `{tag}` must be {_named(rules.only_relations[tag])}"
        if cause:
            own = {words.kinds[dependent] for dependent in words.dependents[word]}
            if "fixed" in own:
                cause += ", unless its feature ExtPos says what the fixed expression is"
            if not (kind == "advmod" and "goeswith" in own):
                is_slight = "fixed" in own or kind == "goeswith"
                external = (only or _EXTERNAL.get(kind) or [""])[0] if "fixed" in own else ""
                found.append(Breach(word, f"{tag} as {kind}", cause, (), is_slight, external))
        if word < head and kind in rules.left_to_right:
            cause = f"`{kind}` runs from left to right: its head comes first"
            found.append(Breach(word, f"{kind} before its head", cause, swap=words.relations[word]))
        if kind in rules.nominal.never_with and self._is_nominal(words, head):
            cause = f"a nominal that is no predicate has `nmod`, not `{kind}`"
            found.append(Breach(word, f"{kind} under a nominal", cause))
        return found

    def _is_nominal(self, words: Dependencies, word: int) -> bool:
        nominal = self.constraints.nominal
        return (
            word != ROOT
            and words.tags[word] in nominal.tags
            and words.kinds[word] in nominal.relations
            and not any(words.kinds[each] in nominal.unless_with for each in words.dependents[word])
        )

    def _of_head(self, words: Dependencies, word: int, dependents: list[int]) -> Iterator[Breach]:
        rules, kinds, tag = self.constraints, words.kinds, words.tags[word]
        if kinds[word] in rules.only_dependents:
            yield from self._under_function_word(words, word)
        own = [kinds[dependent] for dependent in dependents]
        for name, relations in rules.only_one.items() if len(own) > 1 else ():
            alike = [d for d in dependents if kinds[d] in relations]
            alike = [d for d in alike if not words.relations[d].endswith("subj:outer")]
            if len(alike) > 1:
                cause = f"a word has only one {name}, and this has {_quoted(words, alike)}"
                yield Breach(word, f"more than one {name}", cause, tuple(alike))
        for kind in rules.unbroken:
            parts = [d for d in dependents if kinds[d] == kind] if kind in own else []
            if parts and parts != list(range(word + 1, word + 1 + len(parts))):
                cause = f"the `{kind}` parts of a word follow it with nothing in between"
                yield Breach(
                    word, f"{kind} apart from its head", cause, tuple(parts), is_slight=True
                )
        if "fixed" in own and tag in rules.never_tags.get("fixed", ()):
            parts = [d for d in dependents if kinds[d] == "fixed"]
            yield Breach(word, f"fixed under {tag}", f"a `{tag}` heads no `fixed`", tuple(parts))
        if tag in rules.auxiliary.tags and kinds[word] not in rules.only_dependents:
            yield from self._under_auxiliary(words, word)

    def _under_function_word(self, words: Dependencies, word: int) -> Iterator[Breach]:
        rules, kind = self.constraints, words.kinds[word]
        allowed = rules.only_dependents[kind]
        if words.feature(word, "Poss") == "Yes":
            allowed += rules.possessive_dependents.get(kind, ())
        for dependent in words.dependents[word]:
            own = words.kinds[dependent]
            is_negation = own == "advmod" and words.feature(dependent, "Polarity") == "Neg"
            is_negation &= kind != "punct" and words.tags[dependent] in ("PART", "ADV")
            is_stranded_mark = own == "punct" and _gap(words, word)
            if own not in allowed and not is_negation and not is_stranded_mark:
                cause = f'a word that is `{kind}`, as "{words.forms[word]}" is, takes no `{own}`'
                yield Breach(dependent, f"{own} under {kind}", cause, (word,))

    def _under_auxiliary(self, words: Dependencies, word: int) -> Iterator[Breach]:
        auxiliary = self.constraints.auxiliary
        for dependent in words.dependents[word]:
            tag = words.tags[dependent]
            relation = "aux" if tag in auxiliary.aux else "cop" if tag in auxiliary.cop else ""
            own = {words.kinds[each] for each in words.dependents[dependent]}
            is_clause = not own.isdisjoint(auxiliary.unless_with)
            if relation and words.kinds[dependent] in auxiliary.governing and not is_clause:
                cause = (
                    "an auxiliary heads a clause only if the predicate is left out, but this"
                    f" one has the predicate {_quoted(words, [dependent])}"
                )
                title = f"{words.tags[word]} heads its {tag}"
                yield Breach(word, title, cause, (dependent,), swap=relation)

    def _crossings(self, words: Dependencies) -> Iterator[Breach]:
        for word, kind in enumerate(words.kinds):
            if kind in self.constraints.projective and (_gap(words, word) or _is_gap(words, word)):
                cause = f"the arc of a `{kind}` crosses no other"
                yield Breach(word, f"{kind} crosses an arc", cause, is_slight=True)


def _quoted(words: Dependencies, places: list[int]) -> str:
    return listed([f'"{words.forms[place]}"' for place in places])


def _is_projective(heads: list[int]) -> bool:
    """
    >>> _is_projective([1, ROOT, 1]), _is_projective([2, ROOT, 1])
    (True, False)
    """
    open_ends = [len(heads)]
    for start, end in sorted((min(pair), -max(pair)) for pair in enumerate(heads)):
        while open_ends[-1] <= start:
            open_ends.pop()
        if -end > open_ends[-1]:
            return False
        open_ends.append(-end)
    return True


def _gap(words: Dependencies, word: int) -> bool:
    """Whether a word between this one and its head is not under that head."""
    head = words.heads[word]
    return any(head not in words.above(n) for n in range(min(word, head) + 1, max(word, head)))


def _is_gap(words: Dependencies, word: int) -> bool:
    """Whether an arc passes over this word, but not over its head too, and is not above it."""
    head, above = words.heads[word], words.above(word)
    return any(
        min(other, its_head) < word < max(other, its_head)
        and not min(other, its_head) <= head <= max(other, its_head)
        and its_head not in above
        for other, its_head in enumerate(words.heads)
    )
