"""The store under real processes, signals and limits."""

import errno
import itertools
import multiprocessing
import os
import signal
import sys
import tempfile
import time
from pathlib import Path

import filelock  # noqa: F401 (imported once here, rather than by every child)
import pytest

from tests.annotations.judgements import FILE, judged, on_disk, opened, saved
from treereview.annotations import lock
from treereview.errors import AnnotationError, SaveError

resource = pytest.importorskip("resource", reason="needs Unix processes")
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")


@pytest.fixture
def start():
    """Run a function in a child process, which does not outlive the test."""
    children = []

    def start(function, *arguments):
        child = multiprocessing.get_context("fork").Process(target=function, args=arguments)
        child.start()
        children.append(child)
        return child

    yield start
    for child in children:
        child.kill()
        child.join()


def refuse_flock(monkeypatch, number=errno.ENOLCK):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.flock", refuse)


@pytest.fixture(params=["flock", "lock file"])
def either_lock(request, monkeypatch):
    if request.param == "lock file":
        refuse_flock(monkeypatch)


def status(child):
    child.join(60)
    return child.exitcode


def names_on_disk(path=FILE):
    return {judgement.rule.daughters[0] for judgement in on_disk(path)}


def judge_until_killed(prefix, pipe):
    store = opened()
    for number in itertools.count():
        store.put(judged(daughter=f"{prefix}.{number}"))
        store.save()
        os.write(pipe, f"{prefix}.{number}\n".encode())


def test_every_acknowledged_verdict_survives_kill_9_at_any_moment(start, either_lock):
    acknowledged = set()
    for attempt in range(40):
        reading, writing = os.pipe()
        child = start(judge_until_killed, attempt, writing)
        os.close(writing)
        with os.fdopen(reading) as pipe:
            acknowledged.add(pipe.readline().strip())
            time.sleep(attempt * 0.0003)
            child.kill()
            assert status(child) == -signal.SIGKILL
            acknowledged.update(pipe.read().split())
        assert acknowledged <= names_on_disk()
        assert len(list(Path().glob(".*.tmp"))) <= 1


def die_at_sync(number):
    calls = itertools.count(1)
    os.fsync = lambda _: next(calls) == number and os.kill(os.getpid(), signal.SIGKILL)
    saved(judged(daughter="new"))


@pytest.mark.parametrize(("sync", "names"), [(1, {"old"}), (2, {"old", "new"})])
def test_a_kill_on_either_side_of_the_rename_leaves_a_whole_unlocked_file(start, sync, names):
    saved(judged(daughter="old"))
    assert status(start(die_at_sync, sync)) == -signal.SIGKILL
    saved(judged(daughter="next"))
    assert names_on_disk() == names | {"next"}
    assert not list(Path().glob(".*.tmp"))


def judge_many(prefix, barrier):
    store = opened()
    barrier.wait(60)
    for number in range(25):
        store.put(judged(daughter=f"{prefix}{number}"))
        store.save()
        time.sleep(0.001)


def test_four_processes_on_one_file_lose_nothing(start, either_lock):
    barrier = multiprocessing.get_context("fork").Barrier(4)
    children = [start(judge_many, prefix, barrier) for prefix in "abcd"]
    assert [status(child) for child in children] == [0] * 4
    assert names_on_disk() == {f"{prefix}{number}" for prefix in "abcd" for number in range(25)}


@pytest.mark.parametrize("refusal", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_without_flock_a_lock_file_keeps_others_out(monkeypatch, refusal):
    refuse_flock(monkeypatch, refusal)
    store = opened()
    store.put(judged())
    with lock.locked(FILE), pytest.raises(SaveError, match="keeping it locked"):
        store.save(wait=False)
    store.save(wait=False)
    assert (on_disk(), list(Path().glob(".*.held"))) == ([judged()], [])


def test_another_machines_lock_file_holds_until_it_is_too_old(monkeypatch):
    refuse_flock(monkeypatch)
    theirs, half_written = Path(f".{FILE}.held/elsewhere-1-0"), Path(f".{FILE}.0123abcd.tmp")
    store = saved(judged(daughter="old"))
    theirs.parent.mkdir()
    theirs.touch()
    half_written.touch()
    store.put(judged(daughter="new"))
    with pytest.raises(SaveError, match="keeping it locked"):
        store.save(wait=False)
    os.utime(theirs, (0, time.time() - lock.ABANDONED_SECONDS - 1))
    store.save(wait=False)
    assert (names_on_disk(), half_written.exists()) == ({"old", "new"}, False)


def save_on_a_full_disk():
    store, before = opened(), FILE.read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    store.put(judged(daughter="new"))
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before), limits[1]))
    try:
        with pytest.raises(SaveError, match=r"cannot save to .* larger than"):
            store.save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (FILE.read_bytes(), store.unsaved, list(Path().glob(".*.tmp"))) == (before, 1, [])
    store.save()


def test_a_full_disk_keeps_the_old_file_and_the_new_verdict(start):
    saved(judged(daughter="old"))
    assert status(start(save_on_a_full_disk)) == 0
    assert names_on_disk() == {"old", "new"}


GROUP = 61000


@pytest.fixture
def shared_file():
    """A path in a folder that one group can write, where other users can reach it."""
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, -1, GROUP)
        Path(folder).chmod(0o770)
        saved(judged())  # load every module now, as other users may be unable to read them
        yield Path(folder) / FILE


def judge_as(user, path):
    os.setgroups([GROUP])
    os.setgid(user)
    os.setuid(user)
    os.umask(0o022)
    try:
        saved(judged(daughter=f"{user}.{len(opened(path).rules)}"), path=path)
    except AnnotationError as error:
        sys.exit(3 if "read-only" in str(error) else 4 if "permission denied" in str(error) else 1)


@needs_root
def test_two_users_of_one_group_share_the_lock_and_the_file(start, shared_file, either_lock):
    assert status(start(judge_as, 61001, shared_file)) == 0
    os.chown(shared_file, -1, GROUP)
    shared_file.chmod(0o660)
    for user in 61002, 61001:
        assert status(start(judge_as, user, shared_file)) == 0
    assert names_on_disk(shared_file) == {"61001.0", "61002.1", "61001.2"}


@needs_root
@pytest.mark.parametrize(("mode", "refusal"), [(0o644, 3), (0o600, 4)])
def test_another_users_own_file_is_not_replaced(start, shared_file, mode, refusal):
    assert status(start(judge_as, 61001, shared_file)) == 0
    shared_file.chmod(mode)
    assert status(start(judge_as, 61002, shared_file)) == refusal
    assert names_on_disk(shared_file) == {"61001.0"}
