"""The real program, with a Textual whose private parts are not those that it knows."""

import signal

import pytest

from tests.review.reviews import ORDER, on_disk, treebank
from tests.tui.terminal import assert_restored, patched

TEXTUAL = """
import inspect, re, sys
import textual._xterm_parser as private, textual.drivers.linux_driver as public

def parser(**methods):
    private.XTermParser = type("Changed", (private.XTermParser,), methods)

def rename(**names):
    source = inspect.getsource(public)
    for old, new in names.items():
        source = re.sub(rf"(?<![a-z]){old}(?![a-z])", new, source)
    exec(source, vars(public))

"""
CHANGES = {
    "no module": "sys.modules['textual._xterm_parser'] = None",
    "other signature": "parser(feed=lambda self, data, final: [])",
    "other behaviour": "parser(feed=lambda self, data: [])",
    "other method": "rename(run_input_thread='read_input')",
    "other attributes": "rename(exit_event='ending', _file='_out')",
}


@pytest.mark.parametrize("change", CHANGES)
def test_keys_and_signals_work_through_the_public_driver(change):
    with patched(TEXTUAL + CHANGES[change], treebank()) as terminal:
        terminal.wait_for("q quit").send("enhalf").wait_for("rule: half")
        terminal.signal(signal.SIGTERM)
        assert terminal.wait_for_end() == 128 + signal.SIGTERM
        assert_restored(terminal)
    assert "sitecustomize" not in terminal.output
    assert (on_disk(), on_disk(field="note")) == ({ORDER[0]: "error"}, {ORDER[1]: "half"})
