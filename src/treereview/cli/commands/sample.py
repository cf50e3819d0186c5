"""`treereview sample`."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from treereview.cli.options import (
    Parser,
    SharedOptions,
    add_ascii,
    add_format,
    add_output,
    add_paths,
    add_positive,
    add_reading,
    add_scoring,
    add_seed,
)
from treereview.cli.output import print_json, print_table, rule_json, warn
from treereview.render.lines import safe
from treereview.wording import counted

SUMMARY = "draw rules at random, to be judged blind"
EXAMPLE = "wsj/ --size 100 --count 1 --seed 7 -o sample.json"


_STRATUM = ("stratum", "population", "sampled")


@dataclass(frozen=True)
class Options(SharedOptions):
    output: Path
    size: int
    count: str
    seed: int
    stratify: str | None
    format: str


def add_options(parser: Parser) -> None:
    add_paths(parser)
    add_output(parser, "a new annotation file, to copy for each annotator", required=True)
    add_positive(parser, "--size", 100, "draw N rules")
    parser.add_argument(
        "--count",
        default="",
        metavar="RANGE",
        help="draw from the rules that occur this often, such as 1, 2-5 or 10+ (default: all)",
    )
    add_seed(parser)
    parser.add_argument(
        "--stratify",
        choices=["score", "mother"],
        help="give each quarter of the scores, or each mother, its share of the sample",
    )
    parser.add_argument(
        "--no-blind", action="store_true", help="let annotators see scores, evidence and repairs"
    )
    add_format(parser, "table", "json")
    add_ascii(parser)
    add_scoring(parser)
    add_reading(parser)


def run(options: Options) -> int:
    from treereview.cli.destination import check_new
    from treereview.cli.opening import exit_status, open_treebank
    from treereview.gold.samples import draw_sample, sample_header, shortfall, write_sample

    check_new(options.output)
    workspace = open_treebank(options)
    drawn = draw_sample(
        workspace.ranker,
        options.size,
        count=options.count,
        seed=options.seed,
        stratify=options.stratify or "",
        score=workspace.score,
        blind=not options.no_blind,
    )
    write_sample(
        options.output, sample_header(workspace.ranker, workspace.options, drawn, options.output)
    )
    if too_few := shortfall(drawn, options.size):
        warn(too_few)
    sampled = Counter(rule.stratum for rule in drawn.rules)
    strata = [(name, size, sampled[name]) for name, size in drawn.strata.items()]
    if options.format == "json":
        result = {
            "file": str(options.output),
            "blind": drawn.blind,
            "seed": drawn.seed,
            "population": drawn.population,
            "strata": [dict(zip(_STRATUM, stratum, strict=True)) for stratum in strata],
            "rules": [{**rule_json(each.rule), "stratum": each.stratum} for each in drawn.rules],
        }
        print_json(result, [workspace])
    else:
        kind = "blind sample" if drawn.blind else "sample"
        which = f" with a count of {drawn.count}" if drawn.count else ""
        population = counted(drawn.population, "rule") + which
        print(
            safe(f"Wrote {options.output}: a {kind} of {len(drawn.rules):,} of the {population}.")
        )
        if drawn.stratify:
            rows = ((name, f"{size:,}", f"{taken:,}") for name, size, taken in strata)
            print_table(("stratum", "rules", "sampled"), rows, "<>>")
    warn("give each annotator a copy, to open with: treereview PATH -a COPY")
    return exit_status(options, workspace)
