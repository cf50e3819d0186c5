"""`merge`."""

from argparse import Namespace
from collections import Counter

from treereview.annotations.file import write_new
from treereview.annotations.model import Judgement
from treereview.cli.destination import check_new
from treereview.cli.json_results import print_json
from treereview.cli.output import print_table, warn
from treereview.gold.merging import gold_annotations, repair_is_withheld
from treereview.gold.panel import Panel
from treereview.render.lines import safe
from treereview.wording import counted, listed

_OUTCOMES = AGREED, ALONE, DISPUTED, NOTED = "agreed", "judged by one", "disputed", "only noted"


def merge(given: Namespace) -> int:
    check_new(given.output)
    panel = Panel.read(given.files)
    gold = gold_annotations(panel, given.output)
    write_new(given.output, gold)
    for caution in panel.cautions():
        warn(caution)
    for entry in gold.judgements:
        if entry.place and repair_is_withheld(entry):
            warn(
                f"{entry.place.file}:{entry.place.line}: the annotators differ on a repair of "
                f"{entry.rule}, so it is in the votes but not accepted"
            )

    tallies = {
        "rules": Counter(_outcome(entry) for entry in gold.judgements if not entry.place),
        "occurrences": Counter(_outcome(entry) for entry in gold.judgements if entry.place),
    }
    if given.format == "json":
        counts = {
            kind: {outcome.replace(" ", "_"): tally[outcome] for outcome in _OUTCOMES}
            for kind, tally in tallies.items()
        }
        print_json({"file": str(given.output), "annotators": panel.names, **counts})
    else:
        print(safe(f"Wrote {given.output} from the verdicts of {listed(panel.names)}."))
        rows = (
            (kind, *(f"{tally[outcome]:,}" for outcome in _OUTCOMES))
            for kind, tally in tallies.items()
            if tally
        )
        print_table(("", *_OUTCOMES), rows, "<>>>>")
    if disputed := sum(tally[DISPUTED] for tally in tallies.values()):
        command = f"treereview PATH -a {given.output}"
        warn(f"to settle {counted(disputed, 'disagreement')}, open it with: {command}")
    return 0


def _outcome(entry: Judgement) -> str:
    if entry.is_disputed:
        return DISPUTED
    return {0: NOTED, 1: ALONE}.get(sum(bool(vote.verdict) for vote in entry.votes), AGREED)
