"""`grammaticality train`."""

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from treereview.cli.destination import check_output, write_result
from treereview.cli.json_results import print_json
from treereview.cli.output import print_table, progress_bar, warn
from treereview.cli.treebanks import load_plain, load_sentences, worst_status
from treereview.errors import TreereviewError
from treereview.research.grammaticality import training
from treereview.research.grammaticality.material import prepare
from treereview.research.grammaticality.model_file import model_bytes
from treereview.research.grammaticality.recipe import Corruption, FeatureSet, Recipe
from treereview.research.grammaticality.sentences import Tokenizer, Words, read_lines, words_of
from treereview.wording import counted

_TELLING = 10


def train(given: Namespace) -> int:
    if given.text and not (given.good or given.bad):
        raise TreereviewError("--text is about the files of --good and --bad, and neither is given")
    check_output(given, given.output, may_be_printed=False)
    opened = [load_plain(given, given.paths)]
    table = opened[0].ranker.table

    def sentences(paths: Sequence[str] | None) -> list[Words] | None:
        if paths and given.text:
            tokenizer = Tokenizer(Counter(word for words in words_of(table) for word in words))
            return [tokenizer.words(line.text) for line in read_lines(paths, given.encoding)]
        if paths:
            opened.append(load_sentences(given, paths))
            return words_of(opened[-1].ranker.table)
        return None

    settings = Recipe(
        features=FeatureSet(given.features),
        damage=Corruption(given.make_bad),
        sentences=given.max_sentences,
        longest=given.max_length,
        rules=given.max_rules,
        top=given.max_fragments,
        seed=given.seed,
    )
    good, bad = sentences(given.good), sentences(given.bad)
    with progress_bar("Training", given.ascii) as progress:
        progress(0)
        material = prepare(table, settings, good, bad)
        trained = training.train(material, settings, progress)
    if given.output:
        write_result(given.output, opened[0], model_bytes(trained.model))
    else:
        warn("the model was not saved; -o FILE saves it")
    report = {
        "bad": "given" if given.bad else settings.damage,
        "seed": settings.seed,
        "parser_trees": len(material.known.treebank),
        **_measured(trained),
    }
    if given.format == "json":
        print_json(report, opened)
    else:
        _print_report(report)
    return worst_status(given, opened)


def _measured(trained: training.Training) -> dict[str, Any]:
    weights = trained.model.weights.of_feature
    ranked = sorted(weights, key=weights.__getitem__)
    telling = {
        "grammatical": [f for f in ranked[::-1][:_TELLING] if weights[f] > 0],
        "ungrammatical": [f for f in ranked[:_TELLING] if weights[f] < 0],
    }
    return {
        "sentences": {name: run.stop - run.start for name, run in asdict(trained.split).items()},
        "unparsed": dict(zip(("good", "bad"), trained.unparsed, strict=True)),
        "models": [
            {
                "features": trial.features,
                "size": trial.size,
                "cost": trial.cost,
                "development": trial.development,
                "test": trial.test,
            }
            for trial in trained.trials
        ],
        "features": trained.model.features,
        "doubted": dict(zip(("good", "bad"), trained.doubted, strict=True)),
        **{
            side: [{"feature": str(feature), "weight": weights[feature]} for feature in features]
            for side, features in telling.items()
        },
    }


def _print_report(report: dict[str, Any]) -> None:
    sizes, unparsed, doubted = report["sentences"], report["unparsed"], report["doubted"]
    print(
        f"{sizes['train']:,} sentences to train on, {sizes['development']:,} to tune on and "
        f"{sizes['test']:,} to test on; half are bad ({report['bad']}).\n"
        f"The tagger and the parser learnt from {counted(report['parser_trees'], 'other tree')}. "
        f"{unparsed['good']:,} good and {unparsed['bad']:,} bad sentences have no parse.\n"
    )
    rows = (
        (
            m["features"],
            f"{m['size']:,}",
            f"{m['cost']:g}",
            f"{m['development']:.1%}",
            f"{m['test']:.1%}",
        )
        for m in report["models"]
    )
    print_table(("model", "features", "C", "development", "test"), rows, "<>>>>")
    margin = 1.96 * math.sqrt(0.25 / sizes["test"])
    print(
        f"\nChance is 50%. An accuracy may be off by up to {100 * margin:.1f} points (95%).\n"
        f"{report['features']} would give a hint on {doubted['bad']:.0%} of the bad test "
        f"sentences and {doubted['good']:.0%} of the good."
    )
    for side in ("grammatical", "ungrammatical"):
        print()
        cells = ((f"{entry['weight']:+.3f}", entry["feature"]) for entry in report[side])
        print_table(("weight", f"most {side}"), cells, "><")
