"""`evaluate parsing`."""

from argparse import Namespace

from treereview.annotations.ledger import Ledger, error_tokens
from treereview.cli.arguments import folds_of
from treereview.cli.json_results import print_json
from treereview.cli.loading import load
from treereview.cli.output import print_table, progress_bar, warn
from treereview.cli.treebanks import load_each, worst_status
from treereview.research.evaluation.evalb import Accuracy
from treereview.research.evaluation.held_out_parsing import (
    Conditions,
    Evaluation,
    GrammarResult,
    Trees,
    evaluate_parsing,
)
from treereview.wording import counted
from treereview.workspace import Opened


def parsing(given: Namespace) -> int:
    folds = folds_of(given)
    opened = _load(given)
    table, store = opened[0].ranker.table, opened[0].store
    settings = Conditions(given.max_length, given.max_sentences, given.frequency_threshold)
    with progress_bar("Compacting and parsing", given.ascii) as progress:
        progress(0)
        errors = None if store is None else error_tokens(Ledger(table, store))
        training = Trees.collapsing(table, errors)
        if folds is None:
            held_out = Trees.collapsing(opened[1].ranker.table)
        else:
            training, held_out = training.split(folds, given.seed)
        result = evaluate_parsing(training, held_out, settings, progress)

    if result.max_length < given.max_length:
        warn(f"with this grammar, the parser takes at most {result.max_length} words")
    if result.crossing:
        warn(f"passed over {counted(result.crossing, 'held-out tree')} with crossing branches")
    if given.format == "json":
        method = {
            "training_trees": len(training),
            "held_out_trees": len(held_out),
            "folds": folds,
            "seed": given.seed,
            "frequency_threshold": given.frequency_threshold,
            "max_length": result.max_length,
            "sentences": result.rows[0].score.sentences,
            "error_tokens": result.error_tokens,
        }
        rows = [_json(result, row) for row in result.rows]
        print_json({**method, "rows": rows}, opened)
    else:
        _print_method(result, len(training), len(held_out))
        _print_tables(result)
    return worst_status(given, opened)


def _load(given: Namespace) -> list[Opened]:
    """The held-out treebank is read with the labels that an annotation file may have chosen."""
    opened = load(given)
    if not given.held_out:
        return [opened]
    chosen = {"labels": opened.options.labels, "scheme": opened.options.scheme}
    return [opened, *load_each(Namespace(**{**vars(given), **chosen}), given.held_out)]


def _print_method(result: Evaluation, training: int, held_out: int) -> None:
    print(f"Trained on {counted(training, 'tree')}, with {held_out:,} held out.")
    print(
        f"Tested on {result.rows[0].score.sentences:,} of the {result.short_enough:,} "
        f"with at most {counted(result.max_length, 'word')}, given their tags."
    )
    print("Empty elements and unary rules are collapsed, in the gold trees too.")
    if result.error_tokens is not None:
        tokens = counted(result.error_tokens, "rule token")
        print(f"Without errors: the full grammar less {tokens}; the gold trees stay.")


def _print_tables(result: Evaluation) -> None:
    def percent(share: float | None) -> str:
        return "-" if share is None else f"{share:.2%}"

    def cells(accuracy: Accuracy) -> list[str]:
        return [percent(share) for share in _shares(accuracy).values()]

    print()
    sizes = [
        (
            row.grammar,
            f"{row.rules:,}",
            f"{result.reduction(row):.1%}",
            percent(row.score.coverage),
            percent(row.score.labelled_over_all.f1),
        )
        for row in result.rows
    ]
    print_table(("grammar", "rules", "smaller by", "coverage", "F1 over all"), sizes, "<>>>>")
    for kind in ("labelled", "unlabelled"):
        print()
        rows = [(row.grammar, *cells(getattr(row.score, kind))) for row in result.rows]
        print_table((kind, "recall", "precision", "F1"), rows, "<>>>")
    print("\nAs in evalb, recall and precision skip a sentence that gets no parse.")
    print("F1 over all is labelled, and counts the brackets of such a sentence as missed.")


def _shares(accuracy: Accuracy) -> dict[str, float | None]:
    return {"recall": accuracy.recall, "precision": accuracy.precision, "f1": accuracy.f1}


def _json(result: Evaluation, row: GrammarResult) -> dict[str, object]:
    score = row.score
    return {
        "grammar": row.grammar,
        "rules": row.rules,
        "reduction": result.reduction(row),
        "parsed": score.parsed,
        "coverage": score.coverage,
        **{
            kind: {**_shares(getattr(score, kind)), **vars(getattr(score, kind))}
            for kind in ("labelled", "unlabelled", "labelled_over_all")
        },
    }
