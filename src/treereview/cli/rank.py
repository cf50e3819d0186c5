"""`rank`."""

from argparse import Namespace

from treereview.cli.loading import load, problems_json, status
from treereview.cli.output import print_json, print_table, print_tsv
from treereview.review.listing import RankedRule, ranked_rules
from treereview.review.opening import score_name
from treereview.wording import figure


def rank(given: Namespace) -> int:
    opened = load(given)
    rules = ranked_rules(opened.ranker, score_name(opened.options), opened.store, given.top)
    if given.format == "json":
        trees = len(opened.ranker.table.treebank)
        listed = [as_json(ranked) for ranked in rules]
        print_json({"trees": trees, "rules": listed, "problems": problems_json(opened)})
    elif given.format == "tsv":
        rows = ((r.score, r.count, r.verdict, str(r.rule)) for r in rules)
        print_tsv(("score", "count", "verdict", "rule"), rows)
    else:
        cells = ((figure(r.score), str(r.count), r.verdict or "", str(r.rule)) for r in rules)
        print_table(("score", "count", "verdict", "rule"), cells, ">><<")
    return status(given, opened)


def as_json(ranked: RankedRule) -> dict[str, object]:
    return {
        "mother": ranked.rule.mother,
        "daughters": ranked.rule.daughters,
        "count": ranked.count,
        "score": ranked.score,
        "verdict": ranked.verdict,
    }
