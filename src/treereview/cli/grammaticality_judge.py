"""`grammaticality judge`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from treereview.cli.json_results import print_json
from treereview.cli.loading import status
from treereview.cli.output import print_table, print_tsv, progress_bar, warn
from treereview.cli.treebanks import load_sentences
from treereview.parallel import ordered_map
from treereview.research.grammaticality.model import Model, Opinion
from treereview.research.grammaticality.model_file import read_model
from treereview.research.grammaticality.sentences import Tokenizer, Words, read_lines, words_of
from treereview.wording import counted
from treereview.workspace import Opened

_HEADER = ("score", "judgement", "file", "line", "sentence")


def judge(given: Namespace) -> int:
    model = read_model(given.model)
    opened = None if given.text else load_sentences(given, given.paths)
    places, sentences = _trees(opened) if opened else _lines(given, model)
    with progress_bar("Judging", given.ascii) as progress:
        opinions = ordered_map(model.judge, sentences, progress)
    entries = [_entry(*judged) for judged in zip(places, sentences, opinions, strict=True)]
    if given.top is not None:
        scored = (entry for entry in entries if entry["score"] is not None)
        entries = sorted(scored, key=lambda entry: entry["score"])[: given.top]
    if given.format == "json" and opened:
        print_json({"sentences": entries}, [opened])
    elif given.format == "json":
        print_json({"trees": None, "sentences": entries, "problems": []})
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
        print_tsv(_HEADER, rows)
    else:
        cells = (("" if s is None else f"{s:+.2f}", *map(str, rest)) for s, *rest in rows)
        print_table(_HEADER, cells, "><<><")
