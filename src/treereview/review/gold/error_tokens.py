"""The rule tokens that verdicts call errors, for those who want a grammar without them."""

import numpy as np

from treereview.review.ledger import Ledger
from treereview.review.verdicts import Verdict
from treereview.treebank.arrays import Flags


def error_tokens(ledger: Ledger) -> Flags:
    """For each node, whether its own verdict is "error", or else one on its rule that covers it."""
    is_error = np.zeros(len(ledger.table.node_rule), bool)
    for rule, standing in ledger.standings():
        by_rule = standing.verdict is Verdict.ERROR
        for node in ledger.table.occurrences(rule).tolist() if by_rule else standing.own:
            is_error[node] = standing.verdict_at(node) is Verdict.ERROR
    return is_error
