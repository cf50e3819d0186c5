"""`sample`."""

from argparse import Namespace
from collections import Counter

from treereview.cli.destination import check_new
from treereview.cli.json_results import print_json, rule_json
from treereview.cli.loading import status
from treereview.cli.output import print_table, warn
from treereview.cli.treebanks import load_plain
from treereview.gold.samples import draw_sample, sample_header, shortfall, write_sample
from treereview.render.lines import safe
from treereview.wording import counted
from treereview.workspace import score_name

_STRATUM = ("stratum", "population", "sampled")


def sample(given: Namespace) -> int:
    check_new(given.output)
    opened = load_plain(given, given.paths)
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
    sampled = Counter(rule.stratum for rule in drawn.rules)
    strata = [(name, size, sampled[name]) for name, size in drawn.strata.items()]
    if given.format == "json":
        result = {
            "file": str(given.output),
            "blind": drawn.blind,
            "seed": drawn.seed,
            "population": drawn.population,
            "strata": [dict(zip(_STRATUM, stratum, strict=True)) for stratum in strata],
            "rules": [{**rule_json(each.rule), "stratum": each.stratum} for each in drawn.rules],
        }
        print_json(result, [opened])
    else:
        kind = "blind sample" if drawn.blind else "sample"
        which = f" with a count of {drawn.count}" if drawn.count else ""
        population = counted(drawn.population, "rule") + which
        print(safe(f"Wrote {given.output}: a {kind} of {len(drawn.rules):,} of the {population}."))
        if drawn.stratify:
            rows = ((name, f"{size:,}", f"{taken:,}") for name, size, taken in strata)
            print_table(("stratum", "rules", "sampled"), rows, "<>>")
    warn("give each annotator a copy, to open with: treereview PATH -a COPY")
    return status(given, opened)
