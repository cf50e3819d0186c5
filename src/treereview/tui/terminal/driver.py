"""Textual's driver for POSIX terminals, made fit for a connection that lags, garbles or drops."""

import os
import re
import select
import signal
import sys
from codecs import getincrementaldecoder
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import ClassVar, TextIO, cast

from textual import events
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

_PAUSE_SECONDS = 0.1
_ESCAPE = "\x1b"
_ESCAPE_KEY = "\x1b[27u"
"""The Esc key in the kitty protocol, in which it cannot be taken for the start of another."""
# [ and O start other keys. b, f and DEL are what Alt sends with Left, Right and Backspace.
_ESCAPE_BEFORE_A_KEY = re.compile(r"\x1b(?=[^\[Obf\x7f])")


class Typing:
    r"""Bytes to text, in which Esc stays a key even if the next one comes in the same packet.

    >>> typing = Typing("utf-8")
    >>> typing.feed(b"\x1be\x1b[A\xfe\x1b"), typing.pause()
    ('\x1b[27ue\x1b[A�', '\x1b[27u')
    """

    def __init__(self, encoding: str) -> None:
        self._decoder = getincrementaldecoder(encoding)("replace")
        self._held = ""

    def feed(self, data: bytes) -> str:
        text = _ESCAPE_BEFORE_A_KEY.sub(_ESCAPE_KEY, self._held + self._decoder.decode(data))
        self._held = _ESCAPE if text.endswith(_ESCAPE) else ""
        return text.removesuffix(self._held)

    def pause(self) -> str:
        held, self._held = self._held, ""
        return held and _ESCAPE_KEY


class _Output:
    """A failed write would end Textual's writer, and the keys behind it would wait for ever."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self.fileno = file.fileno

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._file.flush()


class Connection(LinuxDriver):
    after_keys: ClassVar[SimpleQueue[Callable[[], None]]] = SimpleQueue()
    """What the app is to do once it has dealt with every key that has come."""

    def __init__(
        self,
        app: App[None],
        *,
        debug: bool = False,
        mouse: bool = True,
        size: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(app, debug=debug, mouse=mouse, size=size)
        self._file = cast(TextIO, _Output(sys.stderr))  # type: ignore[assignment]

    def run_input_thread(self) -> None:
        parser = XTermParser()
        # A locale of plain ASCII is more often unset than true.
        typing = Typing(sys.stdin.encoding.replace("ascii", "utf-8"))
        sources = [self.fileno]
        while not self.exit_event.is_set():
            paused = not select.select(sources, [], [], _PAUSE_SECONDS)[0]
            data = b"" if paused else self._read()
            text = typing.feed(data) if data else typing.pause()
            for message in (*(parser.feed(text) if text else ()), *parser.tick()):
                self.process_message(message)
            if paused and not self.after_keys.empty():
                self.process_message(events.Callback(self.after_keys.get()))
            elif not paused and not data:
                # The terminal is gone. Under su or sudo, nothing else may say so.
                sources.clear()
                os.kill(os.getpid(), signal.SIGHUP)

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, 4096)
        except OSError:
            return b""
