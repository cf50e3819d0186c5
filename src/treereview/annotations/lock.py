"""Keeping other writers of a file out, also on a disk that has no locks of its own.

filelock's own fallback is not used. It covers only ENOSYS, and in its older versions a lock file
that a killed program left stays for good.
"""

import errno
import os
import platform
import random
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from treereview.annotations import durable

LOCK_SECONDS = 3.0
"""How long a writer waits for the lock, unless it says otherwise."""
ABANDONED_SECONDS = 60.0
"""No save takes so long, so a lock file of this age is taken to have lost its program."""
_POLL_SECONDS = 0.005
_KERNEL_ENOTSUPP = 524  # Some cluster file systems let this out.
_NO_FLOCK = {errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.ENOSYS, _KERNEL_ENOTSUPP}


class LockedError(OSError):
    def __init__(self) -> None:
        super().__init__(errno.EAGAIN, "another program is keeping it locked")


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[None]:
    """Hold the lock on a file, or raise OSError: LockedError if another program has it."""
    path = durable.real_path(path)
    path.parent.stat()  # filelock would create a missing folder
    durable.file_status(path)
    lock, seconds = durable.beside(path, "lock"), LOCK_SECONDS if wait else 0
    with _by_lock_file(path, lock, seconds) if _lacks_flock(lock) else _by_system(lock, seconds):
        yield


def _lacks_flock(lock: Path) -> bool:
    """It is asked of the disk, since some versions of filelock take a refusal for a held lock."""
    try:
        import fcntl
    except ImportError:  # Windows locks in another way.
        return False
    try:
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW | os.O_NONBLOCK, 0o666)
    except OSError:
        return False  # filelock will say what is wrong.
    try:
        with suppress(OSError):
            if os.fstat(descriptor).st_nlink == 1:
                os.fchmod(descriptor, 0o666)
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in _NO_FLOCK
    finally:
        os.close(descriptor)
    return False


@contextmanager
def _by_system(lock: Path, seconds: float) -> Iterator[None]:
    """This lock ends with its process."""
    import filelock  # slow to import, and not needed until the first change

    # Whoever can reach the folder can take the lock, whatever the umask of its first user.
    held = filelock.FileLock(lock, mode=0o666)
    try:
        held.acquire(timeout=seconds, poll_interval=_POLL_SECONDS)
    except filelock.Timeout:
        raise LockedError from None
    try:
        yield
    finally:
        held.release()


@contextmanager
def _by_lock_file(path: Path, clock: Path, seconds: float) -> Iterator[None]:
    """The holder is the program whose lock file is alone in a folder beside the file.

    No lock file's name is used twice, and only an empty folder can be removed. So two programs
    that both clear an abandoned lock cannot remove the new one that either has taken.
    """
    own = durable.beside(path, "held") / f"{_host()}-{os.getpid()}-{os.urandom(4).hex()}"
    deadline, was_abandoned = time.monotonic() + seconds, False
    try:
        while True:
            was_abandoned |= _clear_abandoned(own.parent, clock)
            if _claim(own):
                break
            if time.monotonic() >= deadline:
                raise LockedError
            time.sleep(random.uniform(0, 2 * _POLL_SECONDS))
        if was_abandoned:  # If its holder has only stalled, it must find nothing to rename.
            durable.remove_leftovers(path)
        yield
    finally:
        _give_up(own)


def _claim(own: Path) -> bool:
    try:
        own.parent.mkdir()
    except FileExistsError:
        return False
    with suppress(OSError):
        own.parent.chmod(0o777)  # Another user may have to clear it.
    try:
        own.touch(exist_ok=False)
        if list(own.parent.iterdir()) == [own]:
            return True
    except OSError as error:
        # Another program may have removed the folder while it was empty, and made its own.
        if error.errno not in (errno.ENOENT, errno.ESTALE, errno.EACCES):
            raise
    _give_up(own)
    return False


def _give_up(lock_file: Path) -> None:
    with suppress(OSError):
        lock_file.unlink()
        lock_file.parent.rmdir()


def _clear_abandoned(folder: Path, clock: Path) -> bool:
    """Returns whether there was a lock file to clear."""
    abandoned = []
    with suppress(OSError):
        abandoned = [held for held in folder.iterdir() if _is_abandoned(held, clock)]
        for held in abandoned:
            held.unlink()
        folder.rmdir()
    return bool(abandoned)


def _is_abandoned(lock_file: Path, clock: Path) -> bool:
    host, _, rest = lock_file.name.partition("-")
    if host == _host():
        try:
            os.kill(int(rest.partition("-")[0]), 0)
        except ProcessLookupError:
            return True
        except (PermissionError, ValueError, OverflowError):
            pass
    clock.touch()  # The disk's time is the one that all machines share.
    return abs(clock.stat().st_mtime - lock_file.stat().st_mtime) > ABANDONED_SECONDS


def _host() -> str:
    """Within one of these, a process id means one process. Containers can share a host name."""
    name = platform.node()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return f"{zlib.crc32(os.fsencode(name)):08x}"
