"""`evaluate repairs`."""

from argparse import Namespace

from treereview.cli.corrections import refuse_unrelated
from treereview.cli.json_results import print_json
from treereview.cli.output import print_table, progress_bar
from treereview.cli.syntax.evaluation import REPAIRS_SCORE
from treereview.cli.treebanks import load_each, worst_status
from treereview.ranking.evidence.facts import Facts
from treereview.repairs.suggestions import Repairer
from treereview.research.evaluation.corrections import Corrections
from treereview.research.evaluation.repairs import Repaired, repaired
from treereview.wording import counted


def repairs(given: Namespace) -> int:
    old, new = opened = load_each(given, [given.old], [given.new])
    score = given.score or REPAIRS_SCORE
    with progress_bar("Measuring", given.ascii) as progress:
        progress(0)
        found = Corrections.between(old.ranker.table, new.ranker.table)
        refuse_unrelated(found, given)
        order = old.ranker.rank(score).order
        result = repaired(found, Repairer(Facts(found.old)), order, given.top, progress)
    if given.format == "json":
        steps = [{"step": step, "count": count} for step, count in result.steps.most_common()]
        counts = vars(result) | {"steps": steps}
        print_json({"score": score, **counts}, opened)
    else:
        _print(result, score)
    return worst_status(given, opened)


def _print(result: Repaired, score: str) -> None:
    occurrences = counted(result.corrected, "occurrence")
    print(f"Corrected later: {occurrences} of the first {counted(result.rules, 'rule')} by {score}")
    if not result.corrected:
        return
    counts = [
        ("one step away", result.reachable),
        ("  with labels that the old version has", result.with_known_labels),
        ("given any suggestion", result.suggested),
        ("correction suggested first", result.first),
        ("correction among the three", result.among_three),
        *((f"  {step}", count) for step, count in result.steps.most_common()),
    ]
    rows = [(name, f"{count:,}", f"{count / result.corrected:.1%}") for name, count in counts]
    print()
    print_table(("", "occurrences", "share"), rows, "<>>")
