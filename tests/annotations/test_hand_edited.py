"""Whatever value is typed into an annotation file, a command works or says where the fault is."""

import json
import re
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.annotators import FILE, Gold
from tests.building import run, write
from treereview.annotations.header_codec import TREEBANK_KEYS
from treereview.annotations.identity import Identity
from treereview.annotations.model import Vote

WRONG = "NP -> DT VBZ"
TREE = "( (S (NP (DT the) (VBZ {0})) (VP (VB purr))) (ID {0}))\n"
REPAIR = {"step": "retag", "up": 0, "down": [1], "under": "NP", "among": ["DT", "VBZ"], "to": "NN"}
TEXTS = ["a\0b", "a\ud800", "\udc80", "x" * 5000]
NUMBERS = [-1, -(10**12), 999_999_999_999, 10**30, 10**400]
COMMANDS = [
    "check bank -a edited.json",
    "check bank/a.mrg -a edited.json",
    "export bank -a edited.json --format patch",
    "export bank -a edited.json --format csv --by occurrence",
    "export bank -a edited.json --format json",
    "report bank -a edited.json -o report.html",
    "evaluate verdicts bank -a edited.json",
    "rank edited.json",
    "agree edited.json other.json",
    "merge edited.json other.json -o merged.json",
]


@pytest.fixture
def written():
    write("bank/a.mrg", TREE.format("cats") + TREE.format("dogs"))
    write("bank/b.mrg", TREE.format("cows"))
    gold = Gold("bank")
    gold.give("error", WRONG, note="a noun").give("error", WRONG, 0, note="plural")
    ((single,),) = gold.store.occurrences.values()
    gold.put(replace(single, repair=REPAIR, votes=(Vote("a", single.verdict, "so", single.time),)))
    values = json.loads(Path(FILE).read_text("utf-8"))
    values["occurrences"][0] |= {"copy": 0, "nth": 0}
    record = Identity(gold.table.treebank).record(Path(FILE))
    values["treebank"] = {key: getattr(record, key) for key in TREEBANK_KEYS}
    values |= {"scheme": "penn", "score": "bigram", "encoding": "utf-8", "input_format": "brackets"}
    rules = [{"mother": "NP", "daughters": ["DT", "VBZ"], "stratum": "all"}]
    values["sample"] = {"seed": 1, "count": "3", "strata": {"all": 3}, "rules": rules}
    write("other.json", json.dumps(values | {"annotator": "b"}))
    return json.dumps(values)


def edits(value, keys=()):
    """The keys that lead to each text or number, with each odd value of its type."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from edits(value[key], (*keys, key))
    else:
        yield from ((keys, odd) for odd in {str: TEXTS, int: NUMBERS}.get(type(value), ()))


def assert_handled(capsys, written, keys, odd, commands):
    values = json.loads(written)
    reduce(getitem, keys[:-1], values)[keys[-1]] = odd
    write("edited.json", json.dumps(values, indent=1))
    Path("merged.json").unlink(missing_ok=True)
    for command in commands:
        outcome = run(capsys, *command.split())
        assert outcome.status < 2 or "edited.json" in outcome.err, (command, outcome.err[-200:])


@settings(max_examples=15)
@given(st.data())
def test_an_odd_value_gives_a_result_or_an_error_that_names_the_file(capsys, written, data):
    keys, odd = data.draw(st.sampled_from(list(edits(json.loads(written)))))
    assert_handled(capsys, written, keys, odd, COMMANDS)


@pytest.mark.parametrize("odd", TEXTS, ids=["null", "half", "byte", "long"])
@pytest.mark.parametrize(
    "keys",
    [
        ("treebank", "relative"),
        ("scheme",),
        ("encoding",),
        ("input_format",),
        ("occurrences", 0, "file"),
    ],
)
def test_a_name_that_nothing_can_have_is_handled(capsys, written, keys, odd):
    assert_handled(capsys, written, keys, odd, COMMANDS[1:3])


@pytest.mark.parametrize(
    ("keys", "odd", "cause"),
    [
        (("treebank", "path"), "a\0b", r'in "treebank", "path" has .u0000'),
        (("sample", "strata", "all"), 999_999_999_999, r'in "sample", the stratum "all" is larger'),
    ],
    ids=["path", "stratum"],
)
def test_the_error_has_the_line_and_the_cause(capsys, written, keys, odd, cause):
    assert_handled(capsys, written, keys, odd, [])
    assert re.search(rf"edited.json, line \d+: {cause}", run(capsys, *COMMANDS[0].split()).err)
