"""The real program, while another holds the lock on its annotation file."""

from tests.review.reviews import FILE, ORDER, on_disk, treebank
from tests.tui.terminal import Terminal, patched
from treereview.annotations.lock import locked


def test_keys_go_on_without_an_alarm_and_are_saved_once_the_lock_is_free():
    with Terminal(treebank()) as terminal:
        with locked(FILE):
            terminal.wait_for("q quit").send("ecc").wait_for("3 changes not yet saved")
            assert on_disk() == {}
        terminal.wait_for("saved to")
        assert on_disk() == {ORDER[0]: "error", ORDER[1]: "correct", ORDER[2]: "correct"}


def test_a_lock_that_stays_raises_the_alarm_and_quitting_asks():
    impatient = "from treereview.annotations import lock; lock.LOCK_SECONDS = 0.2\n"
    with patched(impatient, treebank()) as terminal, locked(FILE):
        terminal.wait_for("q quit").send("e").wait_for("NOT SAVED: cannot save")
        terminal.send("q").wait_for("Quit anyway").send("Quit\r")
        assert terminal.wait_for_end() == 2
    assert "All verdicts are in" in terminal.parting_words
