"""Exit statuses when a standard stream is closed, or nobody reads it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.building import write

SOUND, DAMAGED = "( (S (NP (NN rain)) (VP (VB falls))) )\n", "( (S (NP (NN rain)) )\n"
COMMAND = [sys.executable, "-m", "treereview"]


@pytest.fixture(autouse=True)
def treebank():
    write("t.mrg", (SOUND + DAMAGED) * 600)


def redirected(redirection, arguments):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *COMMAND, *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("check t.mrg", 1),
        ("check t.mrg --format json", 1),
        ("search t.mrg --words rain --strict", 1),
        ("rank t.mrg", 0),
        ("rank missing.mrg", 2),
        ("rank --wrong", 2),
        ("--help", 0),
    ],
)
def test_pipes_that_nobody_reads_leave_the_status_as_it_is(arguments, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *arguments.split()], stdout=writing, stderr=writing)
    os.close(writing)
    assert done.returncode == status


@pytest.mark.parametrize("arguments", ["rank t.mrg", "--version"])
def test_a_result_for_a_closed_output_is_a_failure(arguments):
    done = redirected(">&-", arguments)
    assert done.returncode == 2
    assert done.stderr.endswith("treereview: standard output: it is closed\n")


def test_a_result_for_a_file_needs_no_stream():
    assert redirected("<&- >&- 2>&-", "grammar export t.mrg -o g.pcfg").returncode == 0
    assert "treereview:" not in Path("g.pcfg").read_text("utf-8")


def test_warnings_for_a_closed_stream_stay_out_of_the_result():
    done = redirected("2>&-", "check t.mrg")
    assert (done.returncode, len(done.stdout.splitlines())) == (1, 600)


def test_a_closed_input_is_named():
    done = redirected("<&-", "rank -")
    assert done.returncode == 2
    assert "standard input: it is closed" in done.stderr
