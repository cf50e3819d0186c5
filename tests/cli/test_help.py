"""The help, for whichever commands there are."""

import re
import shlex
import subprocess
import sys
from itertools import takewhile

import pytest

from tests.building import SAMPLE, run
from treereview.cli.parser import commands, parse

NAMES = [command.name for command in commands()]
FAMILIES = sorted({name.split()[0] for name in NAMES if " " in name})


@pytest.fixture(autouse=True)
def usual_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def examples(text):
    """As a shell would split them, without what is redirected."""
    lines = re.findall(r"^ +treereview (?![A-Z])(.*)", text.replace("\\\n", ""), re.MULTILINE)
    return [list(takewhile(lambda word: word[0] != ">", shlex.split(line))) for line in lines]


@pytest.mark.parametrize("name", ["", *FAMILIES, *NAMES])
def test_help_fits_80_columns(capsys, name):
    outcome = run(capsys, *name.split(), "--help")
    assert outcome.status == 0
    assert examples(outcome.out)
    assert [line for line in outcome.out.splitlines() if len(line) > 80] == []


def test_every_command_has_an_example_that_parses(capsys):
    shown = examples(run(capsys, "--help").out)
    assert [parse(example).run for example in shown] == [command.run for command in commands()]


def test_with_no_argument_and_no_terminal_the_help_is_an_error(capsys):
    assert run(capsys) == (2, "", run(capsys, "--help").out)


def test_a_family_alone_names_its_members(capsys):
    outcome = run(capsys, "grammaticality")
    assert outcome.status == 2
    assert "is followed by one of: train, judge" in outcome.err


def python(script, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("arguments", [["--help"], ["__complete", "rank", "--"]])
def test_help_and_completion_import_no_numpy_textual_or_nltk(arguments):
    script = """
import atexit, sys
from treereview.cli.main import run
atexit.register(lambda: print(sorted({"numpy", "textual", "nltk"} & set(sys.modules))))
run()
"""
    assert python(script, *arguments).endswith("\n[]\n")


def test_the_main_path_needs_nothing_that_only_unix_has():
    # Libraries choose by the platform what they import, so only our own code is refused.
    script = """
import builtins, os, signal, sys
import asyncio, filelock, platformdirs, textual.app

UNIX = {"fcntl", "termios", "tty", "pty", "pwd", "grp", "resource", "posix", "curses", "readline",
        "syslog", "textual.drivers.linux_driver"}
real_import = builtins.__import__

def refusing(name, importer=None, *rest, **more):
    if name in UNIX and (importer or {}).get("__name__", "").startswith("treereview"):
        raise ImportError(name)
    return real_import(name, importer, *rest, **more)

builtins.__import__ = refusing
del os.fork, os.chown, os.fchown, os.getgid, os.getegid, os.killpg
del signal.SIGHUP, signal.SIGPIPE, signal.SIGKILL, signal.SIGALRM

from treereview.cli.main import main
import treereview.cli.start, treereview.cli.review, treereview.tui.app
from treereview.workspace import Options, open_for_judging
from treereview.review.review import Review, Verdict

Review(open_for_judging(Options((sys.argv[1],)))).judge_rule(Verdict.ERROR)
sys.exit(main(["rank", sys.argv[1], "--top", "1"]))
"""
    assert " error " in python(script, SAMPLE / "demo").splitlines()[1]
