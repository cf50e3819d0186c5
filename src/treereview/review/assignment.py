"""The rules that an annotation file puts before its reviewer: disagreements, sample or queue."""

from dataclasses import dataclass

import numpy as np

from treereview.errors import AnnotationError
from treereview.grammar.grammar import Grammar
from treereview.render.lines import safe
from treereview.review.saving.store import Store
from treereview.treebank.arrays import Flags, Ints


@dataclass(frozen=True)
class Assignment:
    name: str
    order: Ints
    """All the rules of the grammar, the assigned ones first."""
    includes: Flags
    blind: bool

    @classmethod
    def of(cls, store: Store, grammar: Grammar) -> "Assignment | None":
        sample = store.header.sample
        sampled = [drawn.rule for drawn in sample.rules] if sample else []
        disputed = set()
        if store.header.merged_from:
            singles = (single for group in store.occurrences.values() for single in group)
            disputed = {j.rule for j in (*store.rules.values(), *singles) if j.is_disputed}
        in_turn = [
            rule for rule in dict.fromkeys([*sampled, *sorted(disputed)]) if rule in disputed
        ]
        lists = [("Disagreements", in_turn), ("Sample", sampled)]
        if (queue := store.header.queue) and not sample:
            queued = dict.fromkeys(entry.rule for entry in queue.rules)
            lists.append((safe(queue.name) or "Queue", list(queued)))
        for name, rules in lists:
            numbers = grammar.find(rules)
            if len(numbers := numbers[numbers >= 0]):
                includes = np.bincount(numbers, minlength=len(grammar)) > 0
                order = np.concatenate([numbers, np.flatnonzero(~includes)])
                return cls(name, order, includes, blind=bool(sample and sample.blind))
        if sample and not store.header.merged_from:
            raise AnnotationError(f"none of the rules sampled in {store.path} is in this treebank")
        return None
