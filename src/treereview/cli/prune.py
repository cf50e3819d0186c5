"""`grammar prune`."""

from argparse import Namespace

import numpy as np

from treereview.annotations.file import read_annotations
from treereview.annotations.ledger import Ledger, error_tokens
from treereview.annotations.model import Verdict
from treereview.cli.destination import check_output, format_of, write_result
from treereview.cli.json_results import json_text, rule_json
from treereview.cli.loading import load_judged, status
from treereview.cli.output import warn
from treereview.errors import TreereviewError
from treereview.research.induction.fcfg import Fcfg
from treereview.wording import counted


def prune(given: Namespace) -> int:
    grammar = Fcfg.read(given.grammar)
    if not (learnt := grammar.learnt()):
        raise TreereviewError(f"{given.grammar}: it has no rule that grammar learn added")
    check_output(given, given.output)
    read_annotations(given.verdicts)
    opened = load_judged(Namespace(**vars(given), paths=[str(given.verdicts)]))
    table, store = opened.ranker.table, opened.store
    assert store
    numbers = table.grammar.find(learnt)
    if np.all(numbers < 0):
        raise TreereviewError(f"{given.verdicts} is not about the learnt rules of {given.grammar}")
    ledger = Ledger(table, store)
    is_error = error_tokens(ledger)
    errors = {
        rule
        for rule, number in zip(learnt, numbers.tolist(), strict=True)
        if (
            is_error[table.occurrences(number)].all()
            if number >= 0
            else rule in store.rules and store.rules[rule].verdict is Verdict.ERROR
        )
    }
    text = grammar.without(errors)
    if format_of(given) == "json":
        rules = [{**rule_json(rule), "kept": rule not in errors} for rule in learnt]
        text = json_text({"rules": rules, "fcfg": text}, [opened])
    write_result(given.output, opened, text.encode())
    unjudged = np.count_nonzero(~ledger.is_done[numbers[numbers >= 0]])
    rest = f"; {unjudged:,} not yet judged" if unjudged else ""
    warn(f"left out {len(errors):,} of the {counted(len(learnt), 'learnt rule')}{rest}")
    return status(given, opened)
