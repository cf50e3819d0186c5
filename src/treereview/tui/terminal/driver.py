"""Textual's driver for POSIX terminals, made fit for a connection that lags, garbles or drops.

That takes parts of Textual that are private. Where they differ, its own way of reading is kept.
"""

import inspect
import os
import re
import select
import signal
import sys
import threading
from codecs import getincrementaldecoder
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, ClassVar, TextIO, cast

from textual import events
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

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


def _parser() -> Callable[[str], list[Message]]:
    """Text to events. It is to be called with no text too, so that it can give up waiting."""
    from textual._xterm_parser import XTermParser

    parser = XTermParser()
    return lambda text: [*(parser.feed(text) if text else ()), *parser.tick()]


def fits_textual() -> bool:
    """Whether the parser and the driver's methods are what `Connection` takes them for."""
    try:
        parse = _parser()
        parsed = [*parse(f"{_ESCAPE_KEY}e"), *parse("\x1b[A"), *parse("")]
        inspect.signature(LinuxDriver.process_message).bind("self", "message")
        is_plain = len(inspect.signature(LinuxDriver.run_input_thread).parameters) == 1
    except Exception:  # What is private can have changed in any way.
        return False
    keys = [event.key for event in parsed if isinstance(event, events.Key)]
    return is_plain and keys == ["escape", "e", "up"]


class Connection(LinuxDriver):
    after_keys: ClassVar[SimpleQueue[Callable[[], None]]] = SimpleQueue()
    """What the app is to do once it has dealt with every key that has come."""
    has_read: ClassVar[bool] = False
    """Whether the keys are read here. If not, nothing heeds `after_keys`."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if getattr(self, "_file", None) is sys.__stderr__:
            self._file = cast(TextIO, _Output(sys.stderr))  # type: ignore[assignment]

    def run_input_thread(self) -> None:
        source, ending = getattr(self, "fileno", None), getattr(self, "exit_event", None)
        if isinstance(source, int) and isinstance(ending, threading.Event):
            Connection.has_read = True
            self._read_keys()
        else:
            super().run_input_thread()

    def _read_keys(self) -> None:
        parse = _parser()
        # A locale of plain ASCII is more often unset than true.
        typing = Typing(sys.stdin.encoding.replace("ascii", "utf-8"))
        sources = [self.fileno]
        while not self.exit_event.is_set():
            paused = not select.select(sources, [], [], _PAUSE_SECONDS)[0]
            data = b"" if paused else self._read()
            text = typing.feed(data) if data else typing.pause()
            for message in parse(text):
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
