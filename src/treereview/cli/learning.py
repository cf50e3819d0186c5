"""`evaluate learning`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict

from treereview.cli.json_results import print_json
from treereview.cli.loading import status
from treereview.cli.output import print_table, progress_bar, warn
from treereview.cli.treebanks import load_plain
from treereview.grammar.compaction.collapsed_trees import require_phrases
from treereview.research.evaluation.induction_styles import Design, StyleResult, compare_learners
from treereview.research.induction.fcfg import Fcfg
from treereview.research.induction.inducer import Bounds
from treereview.research.induction.model import read_model
from treereview.wording import counted

_SETTINGS = ("seed", "max_parses", "max_edges", "max_length", "unary")


def learning(given: Namespace) -> int:
    grammar = Fcfg.read(given.grammar)
    model = read_model(given.model, grammar)
    opened = load_plain(given, given.paths)
    table = opened.ranker.table
    require_phrases(table)
    pretrain, train, test = given.sizes
    design = Design(pretrain, train, test, given.seed)
    bounds = Bounds(given.max_parses, given.max_edges, given.max_length)
    with progress_bar("Learning", given.ascii) as progress:
        rows = compare_learners(table, grammar, model, design, bounds, given.unary, progress)

    if given.format == "json":
        method = {
            "sentences": {"pretrain": pretrain, "train": train, "test": test},
            **{name: getattr(given, name) for name in _SETTINGS},
        }
        print_json({**method, "rows": [asdict(row) for row in rows]}, [opened])
    else:
        _print(rows)
    for row in rows:
        if row.gave_up:
            sentences = counted(row.gave_up, "test sentence")
            warn(f"{row.configuration} reached --max-edges on {sentences}")
    return status(given, opened)


def _print(rows: Sequence[StyleResult]) -> None:
    cells = [
        (
            f"{row.configuration}  {row.learning}",
            f"{row.size:,}",
            f"{row.coverage:.1%}",
            "-" if row.plausibility is None else f"{row.plausibility:.3f}",
            str(row.scored),
        )
        for row in rows
    ]
    print_table(("learning", "size", "coverage", "plausibility", "sentences"), cells, "<>>>>")
    print("\nPlausibility is over test sentences that A parses; for B to D, over ones that they")
    print("all parse and A does not.")
