"""`rank`."""

from argparse import Namespace
from itertools import compress
from pathlib import Path
from tempfile import TemporaryDirectory

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Header
from treereview.annotations.store import Store
from treereview.cli.json_results import print_json, rule_json
from treereview.cli.loading import load, status
from treereview.cli.output import print_table, print_tsv
from treereview.review.filters import Filters
from treereview.review.listing import RankedRule, ranked_rules
from treereview.wording import figure
from treereview.workspace import Opened, score_name


def rank(given: Namespace) -> int:
    opened = load(given)
    score, top = score_name(opened.options), given.top
    if given.filter:
        passes = Filters(opened.ranker, _ledger(opened)).matches(given.filter)
        rules = ranked_rules(opened.ranker, score, opened.store)
        numbers = opened.ranker.table.grammar.find([ranked.rule for ranked in rules])
        rules = list(compress(rules, passes[numbers]))[:top]
    else:
        rules = ranked_rules(opened.ranker, score, opened.store, top)
    if given.format == "json":
        print_json({"rules": [as_json(ranked) for ranked in rules]}, [opened])
    elif given.format == "tsv":
        rows = ((r.score, r.count, r.verdict, str(r.rule)) for r in rules)
        print_tsv(("score", "count", "verdict", "rule"), rows)
    else:
        cells = ((figure(r.score), str(r.count), r.verdict or "", str(r.rule)) for r in rules)
        print_table(("score", "count", "verdict", "rule"), cells, ">><<")
    return status(given, opened)


def _ledger(opened: Opened) -> Ledger:
    """With no annotation file, every rule is unjudged, as by a file that is yet to be written."""
    if opened.store:
        return Ledger(opened.ranker.table, opened.store)
    with TemporaryDirectory() as nowhere:
        return Ledger(opened.ranker.table, Store(Path(nowhere, "none.json"), Header()))


def as_json(ranked: RankedRule) -> dict[str, object]:
    return {
        **rule_json(ranked.rule),
        "count": ranked.count,
        "score": ranked.score,
        "verdict": ranked.verdict,
    }
