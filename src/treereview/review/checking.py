"""What a treebank's own checks look for: errors that are still there, and those that are gone."""

from treereview.review.ledger import Ledger
from treereview.review.verdicts import Judgement, Verdict


def fixed_errors(ledger: Ledger) -> list[Judgement]:
    """The error verdicts, on rules or on occurrences, whose occurrences no longer occur."""
    store = ledger.store
    singles = (single for group in store.occurrences.values() for single in group)
    errors = [said for said in (*store.rules.values(), *singles) if said.verdict is Verdict.ERROR]
    if not errors:
        return []
    numbers = ledger.table.grammar.find([error.rule for error in errors]).tolist()
    return [
        error
        for error, rule in zip(errors, numbers, strict=True)
        if rule < 0 or not _still_occurs(ledger, error, rule)
    ]


def _still_occurs(ledger: Ledger, error: Judgement, rule: int) -> bool:
    if error.place:
        return ledger.node_at(rule, error.place) is not None
    return len(ledger.standing(rule).new) < int(ledger.table.grammar.count[rule])
