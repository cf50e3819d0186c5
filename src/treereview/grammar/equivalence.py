"""Equivalence classes of rules (Dickinson 2006, section 3.1).

    JJ NNS , NN JJR NN     1. drop non-essential daughters     JJ NNS NN JJR NN
                           2. merge head-equivalent tags       JJ NN NN JJ NN
                           3. collapse repeats                 JJ NN

A class is a mother with a reduced list. A list that would reduce to nothing stays as it is.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from treereview.grammar.grammar import Grammar, places
from treereview.schemes.scheme import Scheme
from treereview.treebank.arrays import Flags, Ints, bounds, group, joined

_SQUARE = re.compile(r"(.+?)\1", re.DOTALL)
_EVERY_SQUARE = re.compile(r"(?=(.+?)\1)", re.DOTALL)
_SEARCH_BUDGET = 100
"""How many partly collapsed lists are tried in search of the shortest."""


@dataclass(frozen=True)
class Classes:
    grammar: Grammar
    """The classes as rules, each with the tokens of all its members."""
    of_rule: Ints
    """For each rule of the original grammar, its class."""


@dataclass(frozen=True)
class Reduction:
    """One list of daughters after each of the three steps."""

    essential: tuple[str, ...]
    merged: tuple[str, ...]
    collapsed: tuple[str, ...]


def reduction(daughters: Sequence[str], bare: Sequence[str], scheme: Scheme) -> Reduction:
    """Reduce one list. `bare` gives the same daughters without their function tags."""
    pairs = list(zip(daughters, bare, strict=True))
    pairs = [pair for pair in pairs if pair[1] not in scheme.non_essential] or pairs
    merged = tuple(_merged(*pair, scheme) for pair in pairs)
    names = list(dict.fromkeys(merged))
    collapsed = collapse("".join(chr(names.index(name)) for name in merged))
    essential = tuple(daughter for daughter, _ in pairs)
    return Reduction(essential, merged, tuple(names[ord(letter)] for letter in collapsed))


def _merged(category: str, bare: str, scheme: Scheme) -> str:
    """The category with its group's name in place of its own; function tags stay."""
    name = scheme.head_equivalent.get(bare, bare)
    if category.startswith(bare):
        return name + category[len(bare) :]
    return category.removesuffix(bare) + name


@lru_cache(maxsize=4096)
def collapse(letters: str) -> str:
    """Replace repeats with one copy, to the shortest result. A letter stands for a daughter.

    >>> collapse("jnnjn"), collapse("ababcbabc")
    ('jn', 'abc')
    """
    shortest = letters
    while (shorter := _SQUARE.sub(r"\1", shortest)) != shortest:
        shortest = shorter
    if len(shortest) <= len(set(letters)) + 1 or len(letters) > 50:
        return shortest
    # The order of the replacements can matter, so try the others.
    seen, waiting = {letters}, [letters]
    while waiting and len(seen) < _SEARCH_BUDGET:
        text = waiting.pop()
        fresh = {text[: m.start()] + text[m.end(1) :] for m in _EVERY_SQUARE.finditer(text)} - seen
        seen |= fresh
        waiting += sorted(fresh)
    return min([shortest, *sorted(seen)], key=len)


def two_step_classes(grammar: Grammar, scheme: Scheme) -> Classes:
    """The classes that the class scores use (Dickinson and Foster 2009, section 2)."""
    essential = np.array([bare not in scheme.non_essential for bare in grammar.bare], bool)
    kept = essential[grammar.daughter]
    kept |= ~np.logical_or.reduceat(kept, grammar.start[:-1])[grammar.owner]
    names = [_merged(*pair, scheme) for pair in zip(grammar.categories, grammar.bare, strict=True)]
    categories = list(dict.fromkeys([*grammar.categories, *names]))
    number = {name: place for place, name in enumerate(categories)}
    merged = np.array([number[name] for name in names], np.int32)[grammar.daughter]
    return _thinned(grammar, Grammar.over(categories, categories), merged, kept)


def three_step_classes(grammar: Grammar, scheme: Scheme) -> Classes:
    """The classes on screen."""
    merged = two_step_classes(grammar, scheme)
    lists = merged.grammar
    is_new = (places(lists.start) == 1) | (lists.daughter != np.roll(lists.daughter, 1))
    single = _thinned(lists, lists, lists.daughter, is_new)
    collapsed = _without_longer_repeats(single.grammar)
    return Classes(collapsed.grammar, collapsed.of_rule[single.of_rule[merged.of_rule]])


def _thinned(grammar: Grammar, over: Grammar, daughter: Ints, kept: Flags) -> Classes:
    lengths = np.diff(bounds(kept.view(np.int8))[grammar.start])
    return Classes(*over.tally(grammar.mother, lengths, daughter[kept], grammar.count))


def _without_longer_repeats(grammar: Grammar) -> Classes:
    # Only a list in which some pair of neighbours comes twice can hold a longer repeat.
    inner = np.flatnonzero(places(grammar.start) > 1)
    pair, _ = group(
        joined(grammar.owner[inner], grammar.daughter[inner - 1], grammar.daughter[inner])
    )
    candidates = np.unique(grammar.owner[inner][np.bincount(pair)[pair] > 1])
    daughter, kept = grammar.daughter.copy(), np.ones(len(grammar.daughter), bool)
    spans = zip(
        grammar.start[candidates].tolist(), grammar.start[candidates + 1].tolist(), strict=True
    )
    for start, end in spans:
        daughters = daughter[start:end].tolist()
        names = list(dict.fromkeys(daughters))
        letters = collapse("".join(map(chr, map(names.index, daughters))))
        if len(letters) < end - start:
            daughter[start : start + len(letters)] = [names[ord(letter)] for letter in letters]
            kept[start + len(letters) : end] = False
    return _thinned(grammar, grammar, daughter, kept)
