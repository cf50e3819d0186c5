"""Small treebanks for tests, and the ways to look at what was read."""

import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from treereview.cli.main import main
from treereview.grammar.grammar import Grammar
from treereview.grammar.rule import Rule
from treereview.workspace import Options, open_workspace

FIXTURES = Path(__file__).parent / "fixtures"
SAMPLE = Path(__file__).parents[1] / "sample_data"


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return str(path)


def ranker_of(*paths, **options):
    return open_workspace(Options(tuple(map(str, paths)), **{"cache": False, **options})).ranker


def table_of(content, name="t.mrg", **options):
    return ranker_of(write(name, content), **options).table


def counts(table):
    grammar = table.grammar
    return Counter(dict(zip(map(str, grammar.rules()), grammar.count.tolist(), strict=True)))


def words(table, tree=0):
    return [leaf.word for leaf in table.treebank.sentence(tree).leaves]


def grammar_of(rules):
    return Grammar.from_counts({Rule.parse(rule): count for rule, count in rules.items()})


def by_rule(grammar, values):
    return dict(zip(map(str, grammar.rules()), values.tolist(), strict=True))


def flat_trees(rules):
    """One two-level tree for each token of each rule."""
    lines = []
    for text, count in rules.items():
        rule = Rule.parse(text)
        leaves = " ".join(f"({tag} w{n})" for n, tag in enumerate(rule.daughters))
        lines += [f"( ({rule.mother} {leaves}) )\n"] * count
    return "".join(lines)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(capsys, *arguments):
    """Run a command in this process."""
    try:
        status = main(list(map(str, arguments)))
    except SystemExit as stop:
        status = stop.code
    return Outcome(status, *capsys.readouterr())
