"""A study as sentences, tables and plots, the same in a terminal and on a page."""

from collections.abc import Iterator
from dataclasses import dataclass

from treereview.experiments.verdicts.estimate import Estimate, NoEstimate
from treereview.experiments.verdicts.interval import CONFIDENCE, Interval
from treereview.experiments.verdicts.study import FOLDS, PARTS, Flagged, Study
from treereview.ranking.names import LEARNED
from treereview.render.plots import Plot, Series
from treereview.review.verdicts import Verdict
from treereview.wording import counted, figure

_TIED = "all tie"
_PLOTTED = ("reliability", "similarity", "frequency", "suspicion")
"""Curves for all the scores could not be told apart."""


@dataclass(frozen=True)
class Table:
    """The first column holds names, and the others figures."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def verdicts_table(study: Study) -> Table:
    rows: list[tuple[str, ...]] = [
        (verdict, f"{study.types[verdict]:,}", f"{study.tokens[verdict]:,}") for verdict in Verdict
    ]
    rows.append(("all", f"{study.types.total():,}", f"{study.tokens.total():,}"))
    return Table("Verdicts", ("verdict", "rules", "tokens"), rows)


def verdicts_remarks(study: Study) -> Iterator[str]:
    if study.absent:
        yield f"Not counted here: {counted(study.absent, 'judged rule')} no longer in the treebank."
    if study.disputed:
        yield f"The annotators' disagreement on {counted(study.disputed, 'rule')} is not settled."


def rate_with_limits(interval: Interval) -> str:
    limits = f"{interval.low:.1%} to {interval.high:.1%}"
    return f"{interval.rate:.1%} ({CONFIDENCE:.0%} confidence interval: {limits})"


def estimate_sentences(found: Estimate | NoEstimate) -> Iterator[str]:
    """The first is the result, and the others qualify it."""
    if isinstance(found, NoEstimate):
        yield f"No error rate can be estimated: {found.reason}."
        return
    total, interval, sample = found.total, found.interval, found.sample
    yield f"Estimated error rate: {rate_with_limits(interval)}."
    rate, low, high = (total.population * x for x in (interval.rate, interval.low, interval.high))
    with_count = f" with a count of {sample.count}" * bool(sample.count)
    weighted = ", with each stratum weighted by its size" * (len(found.strata) > 1)
    yield (
        f"That is about {rate:,.0f} ({low:,.0f} to {high:,.0f}) of the "
        f"{counted(total.population, 'rule')}{with_count}, from {counted(total.errors, 'error')} "
        f"in {counted(total.judged, 'judged rule')} of the sample{weighted}."
    )
    if total.judged < found.sampled:
        yield (
            f"Only {total.judged:,} of the {found.sampled:,} sampled rules have a verdict. If the "
            "others were put off as hard, or are disputed, the estimate may be biased."
        )
    if unjudged := [stratum for stratum in found.strata if not stratum.count.judged]:
        rules = sum(stratum.count.population for stratum in unjudged)
        yield (
            f"It says nothing of {counted(rules, 'more rule')}, in "
            f"{counted(len(unjudged), 'stratum', 'strata')} without a verdict."
        )
    if found.outside:
        yield f"It leaves out {counted(found.outside, 'judged rule')} outside the sample."


def strata_tables(found: Estimate | NoEstimate) -> Iterator[Table]:
    if isinstance(found, NoEstimate) or len(found.strata) < 2:
        return
    rows = []
    for stratum in found.strata:
        count, interval = stratum.count, stratum.interval
        numbers = count.population, stratum.sampled, count.judged, count.errors
        shares = (interval.rate, interval.low, interval.high) if interval else (None,) * 3
        rows.append((stratum.name, *(f"{n:,}" for n in numbers), *map(_share, shares)))
    header = "stratum", "rules", "sampled", "judged", "errors", "rate", "from", "to"
    yield Table("Strata", header, rows)


def score_tables(study: Study) -> Iterator[Table]:
    """A table for each part, and one for the endocentricity check."""
    if study.endocentricity is None:
        return
    figures = "rules", "errors", "ungr.", "type P", "type R", "token P", "token R"
    judged = study.types.total()
    for part in PARTS:
        rows = []
        for result in study.scores:
            flagged = result.bottom[part]
            is_tied = flagged.types.flagged == judged > 1 or flagged.threshold is None
            cut = _TIED if is_tied else figure(flagged.threshold or 0)
            rows.append((result.score, cut, *_figures(flagged)))
        title = f"The bottom {part} of the {counted(judged, 'judged rule')}"
        yield Table(title, ("score", "up to", *figures), rows)
    row = "endocentricity", *_figures(study.endocentricity)
    yield Table("Rules without a possible head", ("check", *figures), [row])


def score_remarks(study: Study) -> Iterator[str]:
    if not study.scores:
        return
    chance = (_share(t[Verdict.ERROR] / max(t.total(), 1)) for t in (study.types, study.tokens))
    yield (
        "P is precision and R is recall, of the verdict error; ungr. is ungrammatical. "
        "By chance, P would be {} by type and {} by token.".format(*chance)
    )
    yield "Rules with the same score stay together, so each cut is at the nearest change of score."
    if any(result.score == LEARNED for result in study.scores):
        yield (
            f"{LEARNED} is out of sample: the rules are dealt into {FOLDS} folds, and each fold "
            "is scored from the verdicts of the others."
        )
    if isinstance(study.estimate, NoEstimate):
        yield "These figures hold for the judged rules alone, and depend on how they were chosen."
    elif len(study.estimate.strata) > 1:
        yield "These figures are of the judged rules, not weighted by stratum."


def plots(study: Study) -> Iterator[Plot]:
    """By type, and by token if that differs. A straight stretch runs through tied rules."""
    if not study.scores or not study.types[Verdict.ERROR]:
        return
    results = [result for result in study.scores if result.score in _PLOTTED] or study.scores
    by_type = {result.score: result.type_curve for result in results}
    yield _plot("Errors found, lowest score first", "judged rules", by_type)
    by_token = {result.score: result.token_curve for result in results}
    if by_token != by_type:
        yield _plot("Erroneous tokens found, lowest score first", "judged tokens", by_token)


def _plot(title: str, x_name: str, curves: dict[str, tuple[tuple[int, int], ...]]) -> Plot:
    series = [Series(score, curve) for score, curve in curves.items()]
    chance = Series("by chance", ((0, 0), series[0].points[-1]))
    return Plot(title, x_name, "errors", (*series, chance))


def _figures(flagged: Flagged) -> tuple[str, ...]:
    types, tokens = flagged.types, flagged.tokens
    return (
        *(f"{n:,}" for n in (types.flagged, types.errors, types.ungrammatical)),
        *map(_share, (types.precision, types.recall, tokens.precision, tokens.recall)),
    )


def _share(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"
