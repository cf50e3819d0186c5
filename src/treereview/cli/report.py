"""`report`."""

import sys
from argparse import Namespace

from treereview.cli.destination import write_result
from treereview.cli.loading import load_judged, status
from treereview.cli.output import progress_bar
from treereview.cli.verdicts import measure
from treereview.errors import TreereviewError
from treereview.experiments.verdicts.report import page
from treereview.review.verdicts import Verdict


def report(given: Namespace) -> int:
    if given.output is None and sys.stdout.isatty():
        raise TreereviewError("the report is a web page; name a file for it, as in -o report.html")
    opened = load_judged(given)
    ledger, found = measure(given, opened)
    wanted = [Verdict(name) for name in given.verdicts or ()]
    with progress_bar("Drawing") as progress:
        text = page(ledger, found, wanted, given.top, opened.cautions, progress)
    write_result(given, opened, text.encode())
    return status(given, opened)
