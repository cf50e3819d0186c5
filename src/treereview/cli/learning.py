"""`evaluate learning`."""

from argparse import Namespace
from dataclasses import asdict

from treereview.cli.evaluating import load_each
from treereview.cli.loading import problems_json, status
from treereview.cli.output import print_json, print_table, progress_bar, wants_ascii, warn
from treereview.experiments.learning import Design, compare_learners
from treereview.grammar.compaction.collapsing import require_phrases
from treereview.grammar.learning.fcfg import Fcfg
from treereview.grammar.learning.learner import Bounds
from treereview.grammar.learning.model_file import read_model
from treereview.wording import counted


def learning(given: Namespace) -> int:
    grammar = Fcfg.read(given.grammar)
    model = read_model(given.model, grammar)
    (opened,) = load_each(given, given.paths)
    table = opened.ranker.table
    require_phrases(table)
    pretrain, train, test = given.sizes
    design = Design(pretrain, train, test, given.seed)
    bounds = Bounds(given.max_parses, given.max_edges, given.max_length)
    with progress_bar("Learning", wants_ascii(False)) as progress:
        rows = compare_learners(table, grammar, model, design, bounds, given.unary, progress)

    if given.format == "json":
        settings = {"design": asdict(design), "bounds": asdict(bounds), "unary": given.unary}
        results = [asdict(row) for row in rows]
        print_json({**settings, "configurations": results, "problems": problems_json(opened)})
        return status(given, opened)
    cells = [
        (
            f"{row.configuration}  {row.learning}",
            f"{row.size:,}",
            f"{row.coverage:.1%}",
            "" if row.plausibility is None else f"{row.plausibility:.3f}",
            str(row.scored),
        )
        for row in rows
    ]
    print_table(("learning", "size", "coverage", "plausibility", "sentences"), cells, "<>>>>")
    print("\nPlausibility is over test sentences that A parses; for B to D, over ones that they")
    print("all parse and A does not.")
    for row in rows:
        if row.gave_up:
            sentences = counted(row.gave_up, "test sentence")
            warn(f"{row.configuration} reached --max-edges on {sentences}")
    return status(given, opened)
