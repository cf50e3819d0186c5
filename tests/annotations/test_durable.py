import os
import stat
from pathlib import Path

import pytest

from treereview.annotations import durable
from treereview.annotations.lock import locked

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs Unix modes and links")
FILE = Path("f.json")


def test_the_content_is_synced_before_the_rename_and_the_folder_after(monkeypatch):
    synced = []

    def watch(descriptor):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), FILE.read_bytes()))

    FILE.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", watch)
    durable.replace_file(FILE, b"new")
    assert synced == [(False, b"old"), (True, b"new")]


def test_a_link_is_followed_and_the_mode_is_kept():
    real = Path("real") / FILE
    real.parent.mkdir()
    real.touch()
    real.chmod(0o660)
    FILE.symlink_to(real)
    with locked(FILE):
        durable.replace_file(FILE, b"new")
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (b"new", 0o660)
    assert FILE.is_symlink()
    assert sorted(Path().iterdir()) == [FILE, real.parent]


def test_a_read_only_file_is_refused():
    FILE.write_bytes(b"old")
    FILE.chmod(0o444)
    with pytest.raises(OSError, match="read-only"):
        durable.replace_file(FILE, b"new")
    assert FILE.read_bytes() == b"old"


def test_a_pipe_is_neither_read_nor_replaced():
    os.mkfifo(FILE)
    with pytest.raises(OSError, match="not an ordinary file"):
        durable.read_file(FILE)
    with pytest.raises(OSError, match="not an ordinary file"):
        durable.replace_file(FILE, b"new")


def test_the_longest_name_can_be_locked_and_written():
    path = Path("x" * 255)
    with locked(path):
        durable.replace_file(path, b"new")
    assert path.read_bytes() == b"new"


def test_only_this_files_leftovers_are_removed():
    others = {".g.json.0123abcd.tmp", ".f.json.notes.tmp", ".f.json.lock"}
    for name in {*others, ".f.json.0123abcd.tmp"}:
        Path(name).touch()
    durable.remove_leftovers(FILE)
    assert {path.name for path in Path().iterdir()} == others


def test_one_changed_byte_at_the_end_of_a_large_file_is_noticed():
    data = b"x" * 200_000
    FILE.write_bytes(data)
    assert durable.holds(FILE, data)
    assert not durable.holds(FILE, data[:-1] + b"y")
