"""`sample`."""

from argparse import Namespace
from collections import Counter

from treereview.cli.loading import load, status
from treereview.cli.output import print_table, warn
from treereview.render.lines import safe
from treereview.review.file.annotation_file import refuse_existing
from treereview.review.gold.sampling import draw_sample, sample_header, shortfall, write_sample
from treereview.review.opening import Opened, open_ranker, score_name
from treereview.wording import counted


def sample(given: Namespace) -> int:
    refuse_existing(given.output)
    opened = load(given, lambda options, progress: Opened(options, open_ranker(options, progress)))
    drawn = draw_sample(
        opened.ranker,
        given.size,
        count=given.count,
        seed=given.seed,
        stratify=given.stratify or "",
        score=score_name(opened.options),
        blind=not given.no_blind,
    )
    write_sample(given.output, sample_header(opened.ranker, opened.options, drawn, given.output))
    if too_few := shortfall(drawn, given.size):
        warn(too_few)

    kind = "blind sample" if drawn.blind else "sample"
    which = f" with a count of {drawn.count}" if drawn.count else ""
    population = counted(drawn.population, "rule") + which
    print(safe(f"Wrote {given.output}: a {kind} of {len(drawn.rules):,} of the {population}."))
    if drawn.stratify:
        sampled = Counter(rule.stratum for rule in drawn.rules)
        rows = ((name, f"{size:,}", f"{sampled[name]:,}") for name, size in drawn.strata.items())
        print_table(("stratum", "rules", "sampled"), rows, "<>>")
    print("Give each annotator a copy, to open with: treereview PATH -a COPY")
    return status(given, opened)
