import os
import sys
from pathlib import Path

from tests.building import write
from tests.review.reviews import DOG, FILE, TREES, on_disk, reopened, review_of, treebank
from tests.tui.driving import using
from tests.tui.terminal import Terminal
from treereview.annotations.model import Verdict

DAMAGED = [*TREES, "(S (NP (NN [/bold]))\n   (VP (VBD sank))\n", DOG]


async def test_skipped_trees_are_listed_with_their_cause_and_source():
    treebank(DAMAGED, "bank/t.mrg")
    write("bank/README", DOG)
    async with using(reopened("bank")) as user:
        assert "1 skipped (d)" in user.text
        screen = await user.press("d", "e")
        assert "t.mrg:7  this tree lacks 1 closing bracket" in screen
        assert "7  (S (NP (NN [/bold]))" in screen
        assert "8     (VP (VBD sank))" in screen
        assert "README  passed over" in screen
        assert "Rules" in await user.press("escape")
    assert on_disk("bank.a.review.json") == {}


async def test_a_sound_treebank_has_nothing_skipped():
    async with using(review_of()) as user:
        assert "No tree was skipped" in await user.press("d")


def test_a_tree_that_is_mended_in_the_editor_leaves_the_list():
    treebank(DAMAGED)
    Path("editor.py").write_text(
        "import pathlib, sys\n"
        "path = pathlib.Path(sys.argv[2])\n"
        "if sys.argv[1] == '+7':\n"
        "    path.write_text(path.read_text().replace('   (VP (VBD sank))', '(VP (VBD sank)))'))\n"
    )
    with Terminal("t.mrg", VISUAL=f"'{sys.executable}' editor.py") as terminal:
        terminal.wait_for("1 skipped").send("d").wait_for("1 damaged tree").send("o")
        terminal.wait_for("No tree was skipped").send("q").wait_for("8 trees").send("q")
        assert terminal.wait_for_end() == 0


async def test_a_rescue_copy_is_announced_at_the_next_start():
    review = review_of()
    review.rules.give(Verdict.ERROR)
    os.utime(FILE, (1, 1))
    review.judge.store.rescue()
    async with using(reopened()) as user:
        assert "were rescued; open them with -a" in await user.look()
    elsewhere = reopened(treebank(name="other/t.mrg"), annotations="other" / FILE)
    async with using(elsewhere) as user:
        assert "rescued" not in await user.look()
