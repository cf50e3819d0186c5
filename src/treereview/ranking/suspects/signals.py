"""From the second opinion on a node to how likely it is to be an error.

That another answer is likelier is not enough: a rare word or construction surprises too. An error
also tends to go against the word's own record, to use a label that is hardly ever used, and to
upset more than one question. A change that is proposed for much of a label's use is rather a
distinction that the clues cannot see.
"""

from collections.abc import Sequence

import numpy as np

from treereview.ranking.evidence.facts import Facts
from treereview.ranking.evidence.near_miss import listed_labels, spelling
from treereview.ranking.suspects.question import Question, Topic
from treereview.ranking.suspects.second_opinion import Dissent
from treereview.treebank.arrays import Flags, Floats, Ints, joined, text_keys, totals

WEIGHTS = {
    "leaning": 0.27,
    "sweep": -0.1,
    "elusive": -0.18,
    "confusable": 0.17,
    "relation": -0.48,
    "word": 0.26,
    "doubt": 0.1,
    "lexical": 0.02,
    "unknown": -0.01,
    "rare label": 0.31,
    "slip": 0.51,
    "against": -0.28,
    "habit": -0.29,
    "attachment": -0.26,
    "hyphen": -1.06,
    "echo": 0.03,
    "breach": 1.28,
    "slight breach": 0.07,
    "provided for": -0.66,
    "morphology": 0.15,
    "breach alone": 0.59,
}
"""Found by scripts/fit_suspects.py. They are the same for every treebank."""
_RARE_USES, _RARE_SHARE = 50, 1 / 20_000
_WELL_KNOWN = 20


def leanings(dissent: Dissent, topic: Topic) -> Floats:
    """For each clue, the logarithm of how much commoner the proposed answer is."""
    counts = dissent.counts.astype(np.float32)
    if topic is Topic.HEAD:
        counts = (counts + np.array([0, 0.1])) / (dissent.totals + np.array([2, 1]))
    leaning: Floats = np.log((counts[:, :, 1] + 0.1 * (topic is not Topic.HEAD)) / counts[:, :, 0])
    return leaning


def _slips(facts: Facts, dissent: Dissent, names: Sequence[str]) -> Floats:
    """Above 0 if the written label is one slip from the proposed one."""
    from rapidfuzz.distance import OSA

    slip = np.zeros(len(dissent.node))
    is_unlisted = ~np.isin(names, listed_labels(facts))[dissent.written]
    for row in np.flatnonzero(is_unlisted & (dissent.uses < _RARE_USES)).tolist():
        written, proposed = names[dissent.written[row]], names[dissent.proposed[row]]
        # Any two labels of one letter are a letter apart.
        if len(written + proposed) > 2 and OSA.distance(written, proposed, processor=spelling) <= 1:
            slip[row] = np.log(_RARE_USES / dissent.uses[row])
    return slip


def signals(
    facts: Facts,
    questions: Sequence[Question],
    found: Sequence[Dissent],
    names: Sequence[str],
) -> dict[str, Floats]:
    """A number for each row of each question's dissent, end to end."""
    parts = [
        _own_signals(facts, question, each, names)
        for question, each in zip(questions, found, strict=True)
    ]
    values = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    nodes = np.concatenate([each.node for each in found])
    doubt = np.concatenate([each.doubt for each in found])
    return values | {"echo": _echo(nodes, doubt)}


def _own_signals(
    facts: Facts, question: Question, dissent: Dissent, names: Sequence[str]
) -> dict[str, Floats]:
    topic, leaning, none = question.topic, leanings(dissent, question.topic), 0 * dissent.doubt
    is_of_word, is_label = topic in (Topic.TAG, Topic.UPOS), topic.is_label
    nodes = len(facts.columns.depth)
    seen = np.minimum(dissent.totals[:, 0, 0], _WELL_KNOWN)
    _, change, alike = np.unique(
        joined(dissent.written, dissent.proposed), return_inverse=True, return_counts=True
    )
    return {
        "leaning": leaning.mean(axis=1),
        "sweep": np.log(alike[change] / dissent.uses) * is_label,
        "elusive": _elusiveness(dissent) * is_label,
        "confusable": _confusability(dissent) * (topic is Topic.RELATION),
        "relation": none + (topic is Topic.RELATION),
        "word": none + is_of_word,
        "doubt": np.minimum(dissent.doubt, 10),
        "lexical": leaning[:, 0].clip(-3, 8) * is_of_word,
        "unknown": np.log(_WELL_KNOWN / seen) * (is_of_word or topic is Topic.LABEL),
        "rare label": np.log(_RARE_SHARE * nodes / dissent.uses).clip(min=0) * is_label,
        "slip": _slips(facts, dissent, names) if is_label else none,
        "against": (leaning < -1).mean(axis=1),
        "habit": np.log(dissent.counts[:, :, 0]).mean(axis=1),
        "attachment": none + (not is_label),
        "hyphen": none + _is_hyphenated(question, dissent),
    }


def _is_hyphenated(question: Question, dissent: Dissent) -> Flags:
    """In "a must - see sight", a part of a compound has a relation that it has nowhere else."""
    if question.topic is not Topic.RELATION:
        return np.zeros(len(dissent.node), bool)
    beside = [question.things.index(name) for name in ("before", "after")]
    is_beside: Flags = np.asarray((dissent.things[:, beside, 0] == text_keys(["-"])).any(axis=1))
    return is_beside


def _elusiveness(dissent: Dissent) -> Floats:
    """The share of the written label's other uses that the clues would not have guessed either."""
    missed = np.bincount(dissent.written, dissent.doubt > 0)[dissent.written] - (dissent.doubt > 0)
    share: Floats = np.sqrt(missed / (dissent.uses + 2))
    return share


def _confusability(dissent: Dissent) -> Floats:
    """The logarithm of how often the opposite change is proposed, for every time that this is."""
    change, opposite = (
        joined(dissent.written, dissent.proposed),
        joined(dissent.proposed, dissent.written),
    )
    ones = np.ones(len(change))
    value: Floats = np.log((totals(change, ones, opposite) + 0.5) / (totals(change, ones) + 3))
    return value.clip(max=0)


def _echo(nodes: Ints, doubt: Floats) -> Floats:
    """The doubt that the other questions have of the same node."""
    strength = np.clip(doubt + 1, 0, 8)
    _, number = np.unique(nodes, return_inverse=True)
    echo: Floats = np.minimum(np.bincount(number, strength)[number] - strength, 8)
    return echo
