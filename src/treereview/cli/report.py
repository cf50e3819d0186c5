"""`report`."""

import sys
from argparse import Namespace

from treereview.annotations.model import Verdict
from treereview.cli.destination import check_output, format_of, write_result
from treereview.cli.export import row_json
from treereview.cli.json_results import json_text
from treereview.cli.loading import load_judged, status
from treereview.cli.output import progress_bar
from treereview.cli.verdicts import measure, study_json
from treereview.errors import TreereviewError
from treereview.gold.exports import Export
from treereview.gold.report import page


def report(given: Namespace) -> int:
    form = format_of(given)
    if form == "html" and given.output is None and sys.stdout.isatty():
        raise TreereviewError("the report is a web page; name a file for it, as in -o report.html")
    check_output(given, given.output)
    opened = load_judged(given)
    ledger, found = measure(given, opened)
    wanted = [Verdict(name) for name in given.verdicts or ()]
    if form == "json":
        rules = [row_json(row) for row in Export(ledger, wanted).by_rule()]
        text = json_text({**study_json(found), "rules": rules}, [opened])
    else:
        with progress_bar("Drawing", given.ascii) as progress:
            text = page(ledger, found, wanted, given.top, opened.cautions, progress)
    write_result(given.output, opened, text.encode())
    return status(given, opened)
