"""What Tab offers, and the scripts in real shells."""

import os
import shutil
import sys
from pathlib import Path

import pexpect
import pytest

from tests.building import run, write
from treereview.cli.commands import COMMANDS
from treereview.cli.completion import offer


@pytest.mark.parametrize(
    ("typed", "words", "paths"),
    [
        ("ran", ["rank"], True),
        ("gramm", ["grammar", "grammaticality"], True),
        ("grammaticality ", ["train", "judge"], False),
        ("grammaticality nonsense ", [], False),
        ("rank wsj/ --to", ["--top"], False),
        ("rank wsj/ --top ", [], False),
        ("rank wsj/ --top 5 ", [], True),
        ("rank --strict ", [], True),
        ("rank --format ", ["table", "tsv", "json"], False),
        ("rank --format=t", ["table", "tsv"], False),
        ("rank --format = t", ["table", "tsv"], False),
        ("rank --format =", ["table", "tsv", "json"], False),
        ("rank -a ", [], True),
        ("wsj/ --scheme penn", ["penn", "penn-historical"], True),
        ("--labels ", ["bare", "function"], False),
        ("--ver", ["--version"], False),
        ("scheme ne", ["negra"], False),
        ("demo ", [], False),
        ("config > ", [], True),
        ("completion ", ["bash", "zsh", "fish"], False),
    ],
)
def test_tab_offers_what_can_stand_there(typed, words, paths):
    found = offer(typed.split(" "))
    assert (list(found.words), found.paths) == (words, paths)


@pytest.mark.parametrize("name", [command.name for command in COMMANDS])
def test_every_command_and_its_options_are_offered(name):
    *family, last = name.split()
    assert last in offer([*family, ""]).words
    assert "--help" in offer([*family, last, "-"]).words


SHELLS = {"bash": ["--norc", "--noprofile"], "zsh": ["-f"], "fish": ["--no-config"]}
COMPLETED = {
    "evaluate correc\t": "evaluate|corrections",
    "rank --labels f\t--no-c\t": "rank|--labels|function|--no-cache",
    "rank --score=sus\t": "rank|--score=suspicion",
    "my\to\t": "my trees/one.mrg",
    "rank -a g\t": "rank|-a|gold.json",
    "rank --labels g\t": "rank|--labels|g",
}


@pytest.mark.parametrize("shell", SHELLS)
def test_a_real_shell_completes_commands_options_choices_and_paths(capsys, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    write("my trees/one.mrg", "")
    write("gold.json", "")
    write("script", run(capsys, "completion", shell).out)
    # The real program completes. The finished command line is only echoed.
    stand_in = f'[ "$1" = __complete ] && exec "{sys.executable}" -m treereview "$@"\n'
    Path(write("bin/treereview", f'#!/bin/sh\n{stand_in}IFS="|"; echo "ran:$*:"\n')).chmod(0o755)
    here = Path.cwd()
    variables = {"PATH": f"{here / 'bin'}:{os.environ['PATH']}", "HOME": str(here), "TERM": "xterm"}
    terminal = pexpect.spawn(shell, SHELLS[shell], env=variables, encoding="utf-8", timeout=30)
    try:
        terminal.sendline("source ./script")
        for typed, completed in COMPLETED.items():
            terminal.send(f"treereview {typed}\r")
            terminal.expect("ran:(.*?):")
            assert terminal.match[1] == completed
    finally:
        terminal.close(force=True)
