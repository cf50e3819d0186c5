"""Tell a treebank's scheme from its labels, and learn what no scheme file says."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from treereview.schemes.scheme import Empties, Scheme
from treereview.schemes.scheme_files import DETECTABLE, load_scheme
from treereview.treebank.cache import Cache, fingerprint
from treereview.treebank.columns import NO_WORD
from treereview.treebank.sentence import HEAD
from treereview.treebank.treebank import Treebank

_SAMPLE_NODES = 200_000
_NEARLY_ALL = 0.9
_TRACES = (r"\*.+\*.*", r"\*(-\d+)?", "0")
_MARK = re.compile(r"[\W_]*|-[A-Za-z]{3}-")
"""Punctuation as a word, including -LRB- and its like."""


def scheme_for(treebank: Treebank, chosen: str | None = None, cache: Cache | None = None) -> Scheme:
    if not chosen:
        key = fingerprint("scheme", treebank.fingerprint)
        found = (cache or Cache(enabled=False)).remember(
            key, lambda: {"name": _detect(treebank).name}
        )
        chosen = found["name"]
    scheme = load_scheme(str(chosen))
    return _learn(scheme, treebank) if scheme.learn else scheme


def _detect(treebank: Treebank) -> Scheme:
    phrases, tags, relations = _census(treebank)
    for scheme in map(load_scheme, DETECTABLE):
        known = scheme.detection
        if (
            bool(known.relations) == (treebank.notation.is_dependency)
            and _covers(known.relations, relations)
            and all(category in phrases for category in known.needs)
            and _covers(known.phrases, phrases)
            and _covers(known.tags, tags)
        ):
            break
    return scheme


def _covers(known: tuple[str, ...], seen: Counter[str]) -> bool:
    return not known or sum(seen[category] for category in known) >= _NEARLY_ALL * seen.total()


def _census(treebank: Treebank) -> tuple[Counter[str], Counter[str], Counter[str]]:
    """How often each bare category is a phrase, a tag and a relation, in a sample of the nodes."""
    columns, notation = treebank.columns, treebank.notation
    step = max(1, len(columns.label) // _SAMPLE_NODES)
    label, is_phrase = columns.label[::step], columns.word[::step] == NO_WORD
    phrases: Counter[str] = Counter()
    tags: Counter[str] = Counter()
    relations: Counter[str] = Counter()
    for counter, nodes in ((phrases, is_phrase), (tags, ~is_phrase)):
        for text, count in zip(columns.labels, np.bincount(label[nodes]).tolist(), strict=False):
            if count and (category := notation.category(text)):
                counter[category] += count
                relations[notation.daughter(text)] += count
    del relations[HEAD]
    return phrases, tags, relations


def _learn(scheme: Scheme, treebank: Treebank) -> Scheme:
    """A tag, or in dependency trees a relation, is punctuation if nearly all its words are marks.

    Words like *T*, * and 0 are empty elements, except under a tag that mostly has real words
    and is never a phrase: a number or a symbol.
    """
    columns = treebank.columns
    bare = [treebank.notation.daughter(label) for label in columns.labels]
    categories, category = np.unique(bare, return_inverse=True)
    leaves = columns.word != NO_WORD
    tag, word = category[columns.label[leaves]], columns.word[leaves]
    uses = np.bincount(tag, minlength=len(categories))
    as_phrase = np.bincount(category[columns.label[~leaves]], minlength=len(categories))

    def mostly(pattern: re.Pattern[str]) -> set[str]:
        matches = np.fromiter(map(bool, map(pattern.fullmatch, columns.words)), bool)
        hits = np.bincount(tag[matches[word]], minlength=len(categories))
        return set(categories[(hits >= _NEARLY_ALL * uses) & (uses > as_phrase)].tolist())

    if treebank.notation.is_dependency:
        marks = mostly(_MARK) - {HEAD}
        return replace(scheme, non_essential=tuple(sorted({*scheme.non_essential, *marks})))
    trace = re.compile("|".join(_TRACES))
    silent = mostly(re.compile(_TRACES[0])) | set(filter(trace.fullmatch, categories.tolist()))
    literal = set(categories[(uses > 0) & (as_phrase == 0)].tolist()) - mostly(trace)
    empties = Empties(
        tags=tuple(sorted({*scheme.empties.tags, *silent})),
        words=(*scheme.empties.words, *_TRACES),
        except_tags=tuple(sorted({*scheme.empties.except_tags, *literal})),
    )
    non_essential = tuple(sorted({*scheme.non_essential, *silent, *mostly(_MARK)}))
    return replace(scheme, empties=empties, non_essential=non_essential)
