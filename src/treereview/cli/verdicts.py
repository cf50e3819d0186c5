"""`evaluate verdicts`."""

import textwrap
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict
from itertools import islice

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Verdict
from treereview.cli.json_results import print_json
from treereview.cli.loading import load_judged, status
from treereview.cli.output import print_table, progress_bar
from treereview.cli.plotting import print_plot
from treereview.gold import study as wording
from treereview.gold.error_rate import CONFIDENCE, Estimate, NoEstimate
from treereview.gold.study import Catch, Flagged, Study, study
from treereview.ranking.scores import SCORES
from treereview.render.lines import safe
from treereview.workspace import Opened

_COLUMNS = 79


def verdicts(given: Namespace) -> int:
    opened = load_judged(given)
    _, found = measure(given, opened)
    if given.format == "json":
        print_json(study_json(found), [opened])
    else:
        _print(found, given.ascii)
    return status(given, opened)


def measure(given: Namespace, opened: Opened) -> tuple[Ledger, Study]:
    """Every score, unless --score names one."""
    assert opened.store is not None
    ledger = Ledger(opened.ranker.table, opened.store)
    scores = [given.score] if given.score else list(SCORES)
    with progress_bar("Measuring", given.ascii) as progress:
        return ledger, study(opened.ranker, ledger, scores, progress)


def _print(found: Study, asked_ascii: bool) -> None:
    _print_table(wording.verdicts_table(found))
    _print_sentences(wording.verdicts_remarks(found))
    _print_sentences(wording.estimate_sentences(found.estimate))
    for table in (*wording.strata_tables(found.estimate), *wording.score_tables(found)):
        print(f"\n{table.title}")
        _print_table(table)
    _print_sentences(wording.score_remarks(found))
    for plot in islice(wording.plots(found), 1):
        print_plot(plot, asked_ascii)


def _print_table(table: wording.Table) -> None:
    print_table(table.header, table.rows, "<".ljust(len(table.header), ">"))


def _print_sentences(sentences: Iterable[str]) -> None:
    if lines := [textwrap.fill(safe(sentence), _COLUMNS) for sentence in sentences]:
        print("", *lines, sep="\n")


def study_json(found: Study) -> dict[str, object]:
    estimate = found.estimate
    return {
        "types": {verdict: found.types[verdict] for verdict in Verdict},
        "tokens": {verdict: found.tokens[verdict] for verdict in Verdict},
        "absent_rules": found.absent,
        "disputed_rules": found.disputed,
        "estimate": _estimate(estimate) if isinstance(estimate, Estimate) else None,
        "no_estimate": estimate.reason if isinstance(estimate, NoEstimate) else None,
        "scores": [
            {
                "score": result.score,
                **{
                    part: {"threshold": flagged.threshold, **_flagged(flagged)}
                    for part, flagged in result.bottom.items()
                },
                "type_curve": result.type_curve,
                "token_curve": result.token_curve,
            }
            for result in found.scores
        ],
        "endocentricity": _flagged(found.endocentricity) if found.endocentricity else None,
    }


def _estimate(estimate: Estimate) -> dict[str, object]:
    return {
        **asdict(estimate.interval),
        "confidence": CONFIDENCE,
        **asdict(estimate.total),
        "sampled": estimate.sampled,
        "outside": estimate.outside,
        "strata": [
            {"stratum": stratum.name, **asdict(stratum.count), "sampled": stratum.sampled}
            for stratum in estimate.strata
        ],
    }


def _flagged(flagged: Flagged) -> dict[str, object]:
    def catch(found: Catch) -> dict[str, object]:
        keys = "flagged", "errors", "ungrammatical", "precision", "recall"
        return {key: getattr(found, key) for key in keys}

    return {"types": catch(flagged.types), "tokens": catch(flagged.tokens)}
