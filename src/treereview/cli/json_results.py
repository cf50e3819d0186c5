"""The shape of every `--format json`. docs/commands.md states the conventions."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from treereview.cli.loading import problems
from treereview.grammar.rule import Rule
from treereview.workspace import Opened


def rule_json(rule: Rule | None) -> dict[str, Any]:
    return {"mother": rule and rule.mother, "daughters": rule and rule.daughters}


def json_text(result: Mapping[str, Any], opened: Sequence[Opened] = ()) -> str:
    """With the size of the first treebank that was opened, and the skipped trees of all.

    The items of each list go on lines of their own, which suits grep and diff.
    """
    if opened:
        skipped = dict.fromkeys(problem for each in opened for problem in problems(each.ranker))
        trees = len(opened[0].ranker.table.treebank)
        result = {"trees": trees, **result, "problems": list(map(asdict, skipped))}
    return "{" + ",\n ".join(f"{json.dumps(k)}: {_lines(v)}" for k, v in result.items()) + "}\n"


def print_json(result: Mapping[str, Any], opened: Sequence[Opened] = ()) -> None:
    print(json_text(result, opened), end="")


def _lines(value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n  " + ",\n  ".join(map(_line, value)) + "\n ]"
    return _line(value)


def _line(value: Any) -> str:
    """JSON has no word for a figure that is undefined, but null.

    >>> _line({"rate": float("nan"), "word": "NaN"})
    '{"rate": null, "word": "NaN"}'
    """
    text = json.dumps(value)
    if "NaN" in text or "Infinity" in text:
        return json.dumps(json.loads(text, parse_constant=lambda _: None))
    return text
