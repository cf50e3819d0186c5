"""Accept repairs as the app does, and apply their patch with the real tools."""

import os
import subprocess
from pathlib import Path

from tests.building import run, write
from treereview.grammar.rule import Rule
from treereview.repairs.edit import Edit
from treereview.review.judge import Judge
from treereview.treebank.draft import Step
from treereview.workspace import Options, VerdictUse, open_workspace

GOLD = "gold.review.json"
GIT_APPLY, PATCH = ("git", "apply"), ("patch", "-p1", "--fuzz=0", "--batch")


def tool(*command, folder=".", given=b"", check=True, **variables):
    """Run a program, with no git settings but a name."""
    names = {
        f"GIT_{who}_{what}": "a" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")
    }
    settings = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1", **names, **variables}
    outer = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    done = subprocess.run(
        command, cwd=folder, input=given, capture_output=True, env=outer | settings
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


def judge_of(path, file=GOLD, **options):
    opened = open_workspace(
        Options((str(path),), annotations=Path(file), cache=False, **options), VerdictUse.TO_JUDGE
    )
    return Judge(opened.ranker.table, opened.store)


def occurrence(judge, rule, nth=0):
    """The number of a rule, and the node of one of its occurrences."""
    table = judge.ledger.table
    number = int(table.grammar.find([Rule.parse(rule)])[0])
    assert number >= 0, rule
    return number, int(table.occurrences(number)[nth])


def edit_of(judge, rule, step, path, nth=0, **arguments):
    """`path` leads down from the rule's mother to the node."""
    _, mother = judge.ledger.table.treebank.node(occurrence(judge, rule, nth)[1])
    node = mother
    for place in path:
        node = node.daughters[place]
    return Edit.of(Step(step), mother, node, **arguments).to_json()


def accept(judge, rule, step, path, nth=0, **arguments):
    judge.accept(edit_of(judge, rule, step, path, nth, **arguments), *occurrence(judge, rule, nth))


def export(capsys, path, *options, file=GOLD):
    """The outcome, with the patch as bytes in the place of standard output."""
    arguments = "--format", "patch", "-a", file, "-o", "out.patch", "--no-cache", *options
    outcome = run(capsys, "export", path, *arguments)
    patch = Path("out.patch").read_bytes()
    Path("out.patch").unlink()
    return outcome._replace(out=patch)


def mended(capsys, content, *repair, name="t.mrg", program=GIT_APPLY, options=None, **arguments):
    """A file's bytes after one repair, which a second export must know for applied."""
    accept(judge_of(write(name, content), **options or {}), *repair, **arguments)
    outcome = export(capsys, name)
    assert outcome.status == 0, outcome.err
    tool(*program, given=outcome.out)
    again = export(capsys, name)
    assert (again.status, again.out) == (0, b""), again.err
    assert "this repair is already applied" in again.err
    return Path(name).read_bytes()
