"""`grammaticality train` and `grammaticality judge`."""

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from treereview.cli.destination import write_result
from treereview.cli.loading import load, problems_json, status
from treereview.cli.output import print_json, print_table, print_tsv, progress_bar, warn
from treereview.errors import TreebankError, TreereviewError
from treereview.grammaticality import training
from treereview.grammaticality.material import prepare
from treereview.grammaticality.model import Model, Opinion
from treereview.grammaticality.model_file import is_model, model_bytes, read_model
from treereview.grammaticality.plain_text import Tokenizer, read_lines
from treereview.grammaticality.sentences import Words, words_of
from treereview.grammaticality.settings import Damage, FeatureSet, Settings
from treereview.parallel import ordered_map
from treereview.review.opening import Opened, open_ranker
from treereview.wording import counted

_TELLING = 10
_JUDGED_HEADER = ("score", "judgement", "file", "line", "sentence")


def train(given: Namespace) -> int:
    if given.text and not (given.good or given.bad):
        raise TreereviewError("--text is about the files of --good and --bad, and neither is given")
    if given.output:
        _check_output(given.output)
    opened = [_open(given, given.paths)]
    table = opened[0].ranker.table

    def sentences(paths: Sequence[str] | None) -> list[Words] | None:
        if paths and given.text:
            tokenizer = Tokenizer(Counter(word for words in words_of(table) for word in words))
            return [tokenizer.words(line.text) for line in read_lines(paths, given.encoding)]
        if paths:
            opened.append(_open(given, paths, may_be_text=True))
            return words_of(opened[-1].ranker.table)
        return None

    settings = Settings(
        features=FeatureSet(given.features),
        damage=Damage(given.make_bad),
        sentences=given.sentences,
        longest=given.max_length,
        rules=given.rules,
        top=given.top,
        seed=given.seed,
    )
    good, bad = sentences(given.good), sentences(given.bad)
    with progress_bar("Training", given.ascii) as progress:
        progress(0)
        material = prepare(table, settings, good, bad)
        trained = training.train(material, settings, progress)
    if given.output:
        write_result(given, opened[0], model_bytes(trained.model))
    else:
        warn("the model was not saved; -o MODEL saves it")
    report = {
        "bad": "given" if given.bad else settings.damage,
        "seed": settings.seed,
        "parser_trees": len(material.known.treebank),
        **_measured(trained),
        "problems": [problem for one in opened for problem in problems_json(one)],
    }
    (print_json if given.format == "json" else _print_report)(report)
    return max(status(given, one) for one in opened)


def _check_output(path: Path) -> None:
    """Before minutes are spent on training. Only an earlier model is replaced."""
    if str(path) == "-" or path.is_dir():
        raise TreereviewError(f"-o must name a file for the model, not {path}")
    if not path.parent.is_dir():
        raise TreereviewError(f"cannot write {path}: there is no folder {path.parent}")
    if path.is_file() and (data := path.read_bytes()) and not is_model(data):
        raise TreereviewError(
            f"{path} is not a model, so it is left as it is; give -o another name"
        )


def _open(given: Namespace, paths: Sequence[str], may_be_text: bool = False) -> Opened:
    try:
        return load(
            Namespace(**{**vars(given), "paths": paths}),
            lambda options, progress: Opened(options, open_ranker(options, progress)),
        )
    except TreebankError as error:
        advice = " (for plain text with a sentence on each line, add --text)" * may_be_text
        raise TreebankError(f"{error}{advice}") from None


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
                "c": trial.cost,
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
            f"{m['c']:g}",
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


def judge(given: Namespace) -> int:
    model = read_model(given.model)
    opened = None if given.text else _open(given, given.paths, may_be_text=True)
    places, sentences = _trees(opened) if opened else _lines(given, model)
    with progress_bar("Judging", given.ascii) as progress:
        opinions = ordered_map(model.judge, sentences, progress)
    entries = [_entry(*judged) for judged in zip(places, sentences, opinions, strict=True)]
    if given.top is not None:
        scored = (entry for entry in entries if entry["score"] is not None)
        entries = sorted(scored, key=lambda entry: entry["score"])[: given.top]
    if given.format == "json":
        print_json({"sentences": entries, "problems": problems_json(opened) if opened else []})
    else:
        _print_judged(entries, given.format)
    if left := opinions.count(None):
        warn(f"not judged: {counted(left, 'sentence')} with no words or more than {model.longest}")
    return status(given, opened) if opened else 0


def _trees(opened: Opened) -> tuple[list[tuple[str, int]], list[Words]]:
    treebank = opened.ranker.table.treebank
    files = [treebank.address(file) for file in range(len(treebank.files))]
    places = zip(treebank.tree_file.tolist(), treebank.columns.line.tolist(), strict=True)
    return [(files[file], line) for file, line in places], words_of(opened.ranker.table)


def _lines(given: Namespace, model: Model) -> tuple[list[tuple[str, int]], list[Words]]:
    lexicon = model.analyser.tagger.lexicon
    tokenizer = Tokenizer({word: sum(tags.values()) for word, tags in lexicon.items()})
    lines = list(read_lines(given.paths, given.encoding))
    return [(line.file, line.line) for line in lines], [tokenizer.words(n.text) for n in lines]


def _entry(place: tuple[str, int], words: Words, opinion: Opinion | None) -> dict[str, Any]:
    return {
        "file": place[0],
        "line": place[1],
        "words": words,
        "score": round(opinion.score, 4) if opinion else None,
        "grammatical": opinion.is_grammatical if opinion else None,
        "doubted": opinion.is_doubted if opinion else None,
        "against": opinion.against if opinion else (),
    }


def _print_judged(entries: Sequence[dict[str, Any]], form: str) -> None:
    names = {True: "grammatical", False: "ungrammatical", None: "not judged"}
    rows = [
        (e["score"], names[e["grammatical"]], e["file"], e["line"], " ".join(e["words"]))
        for e in entries
    ]
    if form == "tsv":
        print_tsv(_JUDGED_HEADER, rows)
    else:
        cells = (("" if s is None else f"{s:+.2f}", *map(str, rest)) for s, *rest in rows)
        print_table(_JUDGED_HEADER, cells, "><<><")
