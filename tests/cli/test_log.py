"""What the user is told of an error that nobody foresaw."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.building import write

SCRIPT = """
import threading
from treereview.cli import main
from treereview.cli.commands import scheme

def fail(options=None):
    raise {error}

def fail_in_a_thread(options):
    thread = threading.Thread(target=fail)
    thread.start()
    thread.join()
    return 0

scheme.run = {how}
main.run()
"""


def failing(how="fail", error="KeyError('lost key')", status=1, **variables):
    command = [sys.executable, "-c", SCRIPT.format(how=how, error=error), "scheme"]
    environment = {**os.environ, "TREEREVIEW_DEBUG": "", **variables}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (done.returncode, done.stdout) == (status, "")
    return done.stderr


def log_named_in(message):
    (line,) = message.splitlines()
    return Path(line.partition("the details are in ")[2])


@pytest.mark.parametrize("how", ["fail", "fail_in_a_thread"])
def test_one_line_names_a_log_with_the_command_and_the_traceback(how):
    log = log_named_in(failing(how)).read_text("utf-8")
    assert "treereview scheme\n\nTraceback" in log
    assert log.endswith("KeyError: 'lost key'\n")


def test_debug_prints_the_traceback():
    assert "KeyError: 'lost key'" in failing(TREEREVIEW_DEBUG="1")


def test_a_log_folder_that_cannot_be_made_gives_way_to_the_temporary_one(tmp_path):
    a_file = str(tmp_path / write("file", ""))
    message = failing(XDG_STATE_HOME=a_file, HOME=a_file, TMPDIR=str(tmp_path))
    assert log_named_in(message).parent == tmp_path


@pytest.mark.parametrize(
    ("how", "error"),
    [
        ("fail", "MemoryError"),
        ("fail_in_a_thread", "MemoryError"),
        ("fail", "ImportError('no NumPy') from MemoryError()"),
        ("fail", "main.TreereviewError('a bad pattern') from MemoryError()"),
        ("fail", """RuntimeError("can't start new thread")"""),
    ],
)
def test_running_out_of_memory_is_foreseen(how, error):
    (line,) = failing(how, error, status=2).splitlines()
    assert line.startswith("treereview: memory ran out")
