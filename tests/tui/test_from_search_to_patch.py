"""The whole way, in a real pseudo-terminal."""

from pathlib import Path

from tests.building import run, write
from tests.repairs.patch.patching import tool
from tests.tui.terminal import Terminal

MENDED = """\
(S (NP (NNS cats) (CC and) (NNS dogs)) (VP (VBP play)))
(S (NP (NNS owls) (CC and) (NNS bats)) (VP (VBP fly)))
(S (NP (NNS ships) (CC and) (NNS boats)) (VP (VBP sail) (ADVP (RB away))))
(S (NP (NNS ants) (CC and) (NNS bees)) (VP (VBP work) (ADVP (RB hard))))
"""
FLAWED = (
    MENDED.replace("cats) (CC", "cats) (IN")
    .replace("ships) (CC", "ships) (JJ")
    .replace("(ADVP (RB away))", "(NNS away)")
)


def test_a_search_leads_to_a_mended_treebank_and_a_clean_check(capsys):
    write("t.mrg", FLAWED)
    with Terminal("t.mrg") as terminal:
        terminal.wait_for("Occurrence 1").send("F!CC < and\rA").wait_for("2 of 2 ticked")
        terminal.send("mcc\r").wait_for("2 cases repaired")
        terminal.send("Faway\r").wait_for("[away]")
        terminal.send("mrb\t badvp\r").wait_for("as ADVP")
        terminal.send("\r").wait_for("Mended tree")
        terminal.send("qp").wait_for("git apply t.a.patch")
        assert "Wrote 3 repairs in 1 file" in terminal.text
        assert terminal.send("qq").wait_for_end() == 0
        assert "3 repairs are waiting" in terminal.parting_words
    assert Path("t.mrg").read_text() == FLAWED
    assert run(capsys, "check", "t.mrg").status == 1
    tool("git", "apply", "t.a.patch")
    assert Path("t.mrg").read_text() == MENDED
    assert run(capsys, "check", "t.mrg").status == 0
