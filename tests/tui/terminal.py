"""The real program in a pseudo-terminal, with an emulator that reads its screen."""

import os
import re
import sys
import termios
import time
from pathlib import Path

import pexpect
import pyte

PATIENCE_SECONDS = 30
LEAVES_SCREEN = "\x1b[?1049l"
HIDES_CURSOR, SHOWS_CURSOR = "\x1b[?25l", "\x1b[?25h"
_UNKNOWN_TO_PYTE = re.compile(r"\x1b\[[<>]\d*u")


class Terminal:
    """`treereview` with these arguments. Every wait is for a condition, and fails with the screen.

    with Terminal("t.mrg") as terminal:
        terminal.wait_for("Rules").send("eq")
        assert terminal.wait_for_end() == 0
    """

    def __init__(self, *arguments, size=(80, 24), encoding="utf-8", before_start=None, **variables):
        columns, rows = size
        inherited = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        usual = {"TERM": "xterm", "PYTHONIOENCODING": encoding, "PYTHONDONTWRITEBYTECODE": "1"}
        self.output = ""
        """All that the program has written, with its escape sequences."""
        self._screen = pyte.Screen(columns, rows)
        self._stream = pyte.Stream(self._screen)
        self._is_connected = True
        self.process = pexpect.spawn(
            sys.executable,
            ["-m", "treereview", *map(str, arguments)],
            env=inherited | usual | variables,
            dimensions=(rows, columns),
            encoding=encoding,
            preexec_fn=before_start,
        )
        self.process.ptyproc.delayafterclose = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.close(force=True)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self._screen.display)

    @property
    def parting_words(self):
        """What was written outside the full screen, after it if there was one."""
        return self.output.rpartition(LEAVES_SCREEN)[2].replace("\r\n", "\n")

    @property
    def is_cooked(self):
        """Whether the terminal echoes and edits lines, as a shell expects."""
        wanted = termios.ECHO | termios.ICANON | termios.ISIG
        return termios.tcgetattr(self.process.child_fd)[3] & wanted == wanted

    def send(self, keys):
        """Text or bytes, in one write."""
        data = keys if isinstance(keys, bytes) else keys.encode(self.process.encoding)
        assert os.write(self.process.child_fd, data) == len(data)
        return self

    def signal(self, number):
        self.process.kill(number)

    def resize(self, columns, rows):
        self._screen.resize(rows, columns)
        self.process.setwinsize(rows, columns)
        return self

    def hang_up(self):
        """Close our end, as sshd does when the connection drops."""
        self._is_connected = False
        self.process.ptyproc.fileobj.close()

    def wait_until(self, condition, what="the condition"):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            has_ended = not self.process.isalive() and not self._is_connected
            if condition():
                return self
            in_time = not has_ended and time.monotonic() < deadline
            assert in_time, f"waited in vain for {what}:\n{self.text}\n{self.output[-500:]!r}"
            self._read()

    def wait_for(self, text):
        return self.wait_until(lambda: text in self.text, repr(text))

    def wait_for_end(self):
        """The exit status, or minus the signal that killed the program."""
        self.wait_until(lambda: not self._is_connected and not self.process.isalive(), "the end")
        killer = self.process.signalstatus
        return -killer if killer else self.process.exitstatus

    def _read(self):
        if not self._is_connected:
            time.sleep(0.01)
            return
        try:
            data = self.process.read_nonblocking(1 << 16, timeout=0.01)
        except pexpect.TIMEOUT:
            return
        except pexpect.EOF:
            self._is_connected = False
            return
        self.output += data
        self._stream.feed(_UNKNOWN_TO_PYTE.sub("", data))


def patched(code, *arguments):
    """A terminal whose program runs this code first."""
    site = Path("site").absolute()
    site.mkdir(exist_ok=True)
    (site / "sitecustomize.py").write_text(code)
    paths = [str(site), *filter(None, [os.environ.get("PYTHONPATH")])]
    return Terminal(*arguments, PYTHONPATH=os.pathsep.join(paths))


def assert_restored(terminal):
    assert terminal.is_cooked
    assert terminal.output.rfind(SHOWS_CURSOR) > terminal.output.rfind(HIDES_CURSOR) >= 0
    assert terminal.parting_words.count("Traceback") == 0
