"""A model as one JSON file. Reading one runs nothing that is in it."""

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from treereview.errors import TreereviewError
from treereview.grammar.fragments.forest import Fragment, Piece
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.research.grammaticality.calibration import Calibration, Judgement, Record
from treereview.research.grammaticality.model import Analyser, Feature, Item, Model, Weights
from treereview.research.grammaticality.recipe import FeatureSet
from treereview.research.grammaticality.tagger import Tagger

FORMAT, VERSION = "treereview-grammaticality", 2
"""Version 1 has no `calibration` and no `learnt_from`."""


def model_bytes(model: Model) -> bytes:
    analyser, weights = model.analyser, model.weights
    rules = zip(analyser.grammar.rules(), analyser.grammar.count.tolist(), strict=True)
    weighted = weights.of_feature.items()
    content = {
        "features": model.features,
        "max_length": model.longest,
        "accuracy": model.accuracy,
        "calibration": model.calibration and asdict(model.calibration),
        "learnt_from": sorted(model.learnt_from),
        "bias": weights.bias,
        "length_weight": weights.of_length,
        "roots": analyser.roots,
        "rules": [[count, rule.mother, rule.daughters] for rule, count in rules],
        "tag_trigrams": [[count, tags] for tags, count in analyser.tagger.trigrams.items()],
        "lexicon": analyser.tagger.lexicon,
        "fragments": [[weight, f.steps] for f, weight in weighted if isinstance(f, Fragment)],
        "items": [[weight, *f] for f, weight in weighted if isinstance(f, Item)],
    }
    body = json.dumps(content, separators=(",", ":")).encode()
    head = f'{{"format": "{FORMAT}", "version": {VERSION}, "crc32": {zlib.crc32(body)}, "model":\n'
    return head.encode() + body + b"\n}\n"


def is_model(data: bytes) -> bool:
    """Whether a file starts like one."""
    return FORMAT.encode() in data[:100]


def read_model(path: Path, checkpoint: Callable[[], None] = lambda: None) -> Model:
    """`checkpoint` is called often, so that a thread which reads a model can stand aside."""

    def whole_number(text: str) -> int:
        checkpoint()
        return int(text)

    try:
        data = path.read_bytes()
    except OSError as error:
        raise TreereviewError(f"cannot read the model {path}: {error.strerror}") from None
    head, _, rest = data.partition(b"\n")
    if not is_model(data):
        raise TreereviewError(f"{path} is not a model; `treereview grammaticality train` makes one")
    try:
        header, body = json.loads(head + b"null}"), rest.partition(b"\n")[0].rstrip(b"\r")
        if header["version"] not in (1, VERSION):
            raise TreereviewError(
                f"{path} is a model of version {header['version']}, and this release reads "
                f"up to version {VERSION}; upgrade treereview"
            )
        if zlib.crc32(body) != header["crc32"]:
            raise ValueError
        return _model(json.loads(body, parse_int=whole_number), checkpoint)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise TreereviewError(
            f"{path} is damaged: it was cut off or changed after it was saved; "
            "copy it again, or train it anew"
        ) from None


def _model(content: dict[str, Any], checkpoint: Callable[[], None]) -> Model:
    def step(depth: int, place: int, mother: str, daughters: list[str], word: str | None) -> Piece:
        checkpoint()
        return Piece(depth, place, mother, tuple(daughters), word)

    tagger = Tagger(
        content["lexicon"], {tuple(tags): count for count, tags in content["tag_trigrams"]}
    )
    rules = {Rule(mother, tuple(daughters)): count for count, mother, daughters in content["rules"]}
    of_feature: dict[Feature, float] = {
        Fragment(tuple(step(*parts) for parts in steps)): float(weight)
        for weight, steps in content["fragments"]
    }
    of_feature |= {Item(kind, tuple(texts)): float(w) for w, kind, texts in content["items"]}
    return Model(
        Analyser(tagger, Grammar.from_counts(rules), content["roots"]),
        FeatureSet(content["features"]),
        Weights(of_feature, float(content["length_weight"]), float(content["bias"])),
        int(content["max_length"]),
        float(content["accuracy"]),
        _calibration(content["calibration"]) if content.get("calibration") else None,
        frozenset(content.get("learnt_from", ())),
    )


def _calibration(content: dict[str, Any]) -> Calibration:
    records = {Judgement(name): Record(**counts) for name, counts in content["records"].items()}
    return Calibration(float(content["slope"]), float(content["offset"]), records)
