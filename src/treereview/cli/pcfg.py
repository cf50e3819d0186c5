"""`grammar export`."""

from argparse import Namespace

import numpy as np

from treereview.annotations.ledger import Ledger, error_tokens
from treereview.cli.destination import check_output, format_of, write_result
from treereview.cli.json_results import json_text
from treereview.cli.loading import load, load_judged, status
from treereview.cli.output import warn
from treereview.grammar.pcfg import Pcfg, nltk_text, treebank_pcfg
from treereview.grammar.table import EmptyElements
from treereview.wording import counted
from treereview.workspace import Opened


def export(given: Namespace) -> int:
    check_output(given, given.output)
    overt = given.empties == EmptyElements.DROP
    # Verdicts are about the rules as their file has them, so empty elements are dropped afterwards.
    reading = Namespace(**{**vars(given), "empties": None}) if given.annotations else given
    opened = load_judged(reading) if given.without_errors else load(reading)
    table = opened.ranker.table
    if given.empties == EmptyElements.KEEP and table.empties is EmptyElements.DROP:
        warn(f"{given.annotations} was made with --empties drop, so the grammar has none either")
    errors = np.zeros(len(table.node_rule), bool)
    if given.without_errors and opened.store:
        errors = error_tokens(Ledger(table, opened.store))
    elif given.annotations:
        warn("the rules judged errors are kept; --without-errors leaves them out")
    pcfg = treebank_pcfg(table, errors, words=given.terminals == "words", overt=overt)

    left_out = int(errors.sum())
    if format_of(given) == "json":
        text = _json(pcfg, given, opened, left_out)
    else:
        comments = [
            f"A PCFG of {counted(len(table.treebank), 'tree')}, for nltk.PCFG.fromstring. "
            f"Its terminals are {given.terminals}.",
            "_x24_ stands for the character with the hexadecimal number 24, and so on.",
        ]
        text = nltk_text(pcfg, comments)
    write_result(given.output, opened, text.encode())

    if given.without_errors:
        warn(f"left out {counted(left_out, 'rule token')} judged to be in error")
    if pcfg.dead_ends:
        warn(f"left out {counted(pcfg.dead_ends, 'rule')} with a daughter that has no rule left")
    if table.treebank.columns.shift.any():
        warn("some branches cross, which a PCFG cannot express: it keeps each phrase together")
    return status(given, opened)


def _json(pcfg: Pcfg, given: Namespace, opened: Opened, left_out: int) -> str:
    rules = [
        {
            "mother": production.mother,
            "daughters": [daughter.name for daughter in production.daughters],
            "is_terminal": [daughter.is_terminal for daughter in production.daughters],
            "count": production.count,
            "probability": production.probability,
        }
        for production in pcfg.productions
    ]
    about = {"start": pcfg.start, "terminals": given.terminals, "error_tokens": left_out}
    return json_text({**about, "rules": rules}, [opened])
