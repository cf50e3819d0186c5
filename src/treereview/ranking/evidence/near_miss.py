"""A label that is one slip of the finger from a far commoner one: PRON for PRO."""

import numpy as np

from treereview.grammar.grammar import Grammar
from treereview.ranking.evidence.facts import Facts
from treereview.ranking.evidence.kind import Case, Kind, Readings, rarely
from treereview.treebank.arrays import Ints
from treereview.treebank.labels import Notation
from treereview.wording import times

_FAR_COMMONER = 20


def _uses(grammar: Grammar) -> Ints:
    """How often each category occurs: as a daughter or, if that is more, as a mother."""
    size = len(grammar.categories)
    as_daughter = np.bincount(grammar.daughter, grammar.count[grammar.owner], size)
    return np.maximum(as_daughter, np.bincount(grammar.mother, grammar.count, size)).astype(int)


def measure(facts: Facts) -> Readings:
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import cdist

    grammar, known = facts.grammar, facts.known
    known_uses = _uses(known.grammar)
    uses = np.append(known_uses, 0)[[known.number.get(name, -1) for name in grammar.categories]]
    common = np.argsort(-known_uses, kind="stable")[:500]
    names = [known.grammar.categories[category] for category in common]
    slips = cdist(
        grammar.categories, names, scorer=OSA.distance, processor=str.upper, score_cutoff=1
    )
    is_near = (slips <= 1) & (known_uses[common] > _FAR_COMMONER * np.maximum(uses, 1)[:, None])
    # A label that the scheme lists is meant, and any two labels of one letter are a letter apart.
    listed = facts.table.scheme.detection
    is_near[
        np.isin(grammar.bare, [*listed.phrases, *listed.tags, *listed.relations])
        & (np.array(grammar.categories) == grammar.bare)
    ] = False
    is_near &= np.add.outer(np.char.str_len(grammar.categories), np.char.str_len(names)) > 2
    meant = common[is_near.argmax(axis=1)]
    # Where many labels occur just once, as in a rich tag set, a rare one is little surprise.
    allowance = np.maximum(uses, 1) * (1 + np.count_nonzero(known_uses == 1))
    slip = np.log(np.maximum(known_uses[meant] / allowance, 1)) * is_near.any(axis=1)
    # A very rare label is suspect even if it is near no other.
    value = slip + np.log1p(known_uses.sum() / 1000 / allowance)

    daughter = grammar.daughter[facts.worst(value[grammar.daughter])]
    label = np.where(value[grammar.mother] > value[daughter], grammar.mother, daughter)
    details = {"label": label, "uses": uses[label], "meant": meant[label]}
    details["meant uses"] = known_uses[meant[label]]
    return Readings(value[label], (slip[label] > 0) & (uses[label] <= 20), details)


def _is_no_slip(case: Case) -> bool:
    """In a dependency tree, mothers are tags and daughters are relations: SCONJ is not conj."""
    known = case.facts.known
    if known.table.treebank.notation is not Notation.DEPENDENCY:
        return False
    return (case.name(case["label"]) == case.mother) != (case["meant"] in known.grammar.mother)


def sentence(case: Case) -> str:
    label, meant = case.name(case["label"]), case.known_name(case["meant"])
    if _is_no_slip(case):
        what = "has dependents" if label == case.mother else "occurs"
        return f"`{label}` {rarely(what, case['uses'])}"
    uses = times(case["uses"]) if case["uses"] else "never seen"
    return f"`{label}` ({uses}) may be a slip for `{meant}` ({times(case['meant uses'])})"


def counter_examples(case: Case) -> Ints:
    known = case.facts.known
    if _is_no_slip(case):
        return known.uses(known.rules_of(case.mother))
    if case.name(case["label"]) == case.mother:
        return known.uses(known.grammar.mother == case["meant"])
    having = known.rules_with(known.grammar.daughter == case["meant"])
    here = having & known.rules_of(case.mother)
    return known.uses(here if here.any() else having)


KIND = Kind(
    "a label that is a near miss of a common one", measure, sentence, counter_examples, weight=0.69
)
