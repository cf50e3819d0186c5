import multiprocessing
import os
import signal
import subprocess
import sys
import time
from operator import call
from pathlib import Path

import pytest

from tests.building import write
from treereview.parallel import ordered_map

AT_ONCE = {"workers": 2, "alone_for": 0}


def test_results_keep_the_order_of_the_items_and_progress_rises_to_one():
    shares = []
    assert ordered_map(abs, range(0, -50, -1), shares.append, **AT_ONCE) == list(range(50))
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_two_other_processes_share_the_work():
    meeting = "import os, pathlib, time\n" + (
        "pathlib.Path(str(os.getpid())).touch()\nwhile len(os.listdir()) < 2: time.sleep(0.01)"
    )
    ordered_map(exec, [meeting] * 2, **AT_ONCE)
    assert len({int(file.name) for file in Path().iterdir()} - {os.getpid()}) == 2


@pytest.mark.parametrize("settings", [{"alone_for": 60}, {"workers": 1, "alone_for": 0}])
def test_a_short_job_and_a_single_worker_start_no_process(settings):
    assert ordered_map(call, [os.getpid] * 3, **settings) == [os.getpid()] * 3


def test_an_error_in_a_worker_is_raised_and_no_worker_is_left():
    with pytest.raises(ValueError, match="seven"):
        ordered_map(int, ["1", "seven", "3"], **AT_ONCE)
    assert not multiprocessing.active_children()


def test_a_worker_that_dies_is_reported_and_not_waited_for():
    with pytest.raises(OSError, match="a worker process ended"):
        ordered_map(os._exit, [1, 1], **AT_ONCE)


def test_a_script_that_is_piped_to_python_works_alone():
    script = (
        "from treereview.parallel import ordered_map\n"
        "print(ordered_map(abs, [-1, -2, -3], workers=2, alone_for=0))"
    )
    done = subprocess.run([sys.executable, "-"], input=script, text=True, capture_output=True)
    assert (done.stdout, done.stderr) == ("[1, 2, 3]\n", "")


SCRIPT = """
import multiprocessing, time
from treereview.parallel import ordered_map

def report(share):
    print(*[child.pid for child in multiprocessing.active_children()], flush=True)

if __name__ == "__main__":
    try:
        ordered_map(time.sleep, [0, 600, 600], report, workers=2, alone_for=0)
    except KeyboardInterrupt:
        raise SystemExit(130)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_ends_busy_workers_without_a_traceback():
    command = [sys.executable, write("long.py", SCRIPT)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as script:
        workers = [int(pid) for pid in script.stdout.readline().split()]
        time.sleep(0.1)
        os.killpg(script.pid, signal.SIGINT)
        assert script.communicate(timeout=60) == ("", "")
    assert (script.returncode, len(workers)) == (130, 2)
    for worker in workers:
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_workers_do_not_outlive_a_program_that_is_killed():
    command = [sys.executable, write("long.py", SCRIPT)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as script:
        assert len(script.stdout.readline().split()) == 2
        script.kill()
        # The pipe ends only when the workers, which share it, have ended too.
        assert script.communicate(timeout=60)[0] == b""
