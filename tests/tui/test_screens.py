"""The screen as plain text. After a change that is meant, run pytest with --snapshot-update."""

import pytest
from rich.cells import cell_len
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from tests.review.reviews import TREES, review_of
from tests.tui.driving import using

JAPANESE = [
    "( (IP-MAT (PP (NP (N 子供たち)) (P が)) (PP (NP (N 図書館)) (P で)) (VB 読む) (PU 。))"
    " (ID 1_例;JP))"
]
MARKUP = ["(S (NP (NN [bold]a[/bold]) (NN [/]) (NN \x1b[2J) (NN :smile:)) (VP ([red] [@click=q])))"]
LONG = [
    "(S (NP-SBJ (NP (DT The) (JJ oldest) (NN lighthouse)) (PP (IN on) (NP (DT the) (JJ northern)"
    " (NN coast)))) (VP (VBD guided) (NP (JJ countless) (NN fishing) (VBZ boats)) (PP (IN through)"
    " (NP (NP (DT the) (JJ narrow) (NN channel)) (PP (IN between) (NP (DT the) (NNS islands))))))"
    " (. .))\n"
]
BOATS = [*"/-> NN VBZ", "enter"]


class TextFile(SingleFileSnapshotExtension):
    file_extension = _file_extension = "txt"  # The second is its name before syrupy 5.
    _write_mode = WriteMode.TEXT


SCENES = {
    "80x24": (TREES, "ec", {}),
    "160x48": (TREES + LONG, ["e", *BOATS, "enter"], {"size": (160, 48)}),
    "ascii": (TREES + LONG, BOATS, {"ascii": True}),
    "comparing": (TREES, ["j", "j", "tab", "l"], {}),
    "notes": (TREES, [*"jntagger", "enter", *"E[Na noun", "enter", *"nx"], {}),
    "outline": (LONG, [*BOATS, "v", "tab", "tab", "f"], {}),
    "wide-words": (JAPANESE, [*"/IP ->", "enter"], {}),
    "markup": (MARKUP, [*"/S ->", "enter", *"n[b]x[/]", "enter"], {}),
    "filter": (TREES, [*"/XP ->", "enter"], {}),
    "mending": (TREES, [*"jm", "up", "up", "down", "down", "right", *"nn", "tab"], {}),
    "labels": (TREES, [*"jm", "up", "up", "down", "down", "right", "d"], {}),
    "sort": (TREES, "s", {}),
    "help": (TREES, "?", {"size": (80, 100)}),
}


@pytest.mark.parametrize("scene", SCENES)
async def test_screen(scene, snapshot):
    trees, keys, options = SCENES[scene]
    async with using(review_of(trees), **options) as user:
        assert await user.press(*keys) + "\n" == snapshot(extension_class=TextFile)


async def test_wide_words_stand_under_their_tags():
    async with using(review_of(JAPANESE)) as user:
        lines = (await user.press(*"/IP ->", "enter")).splitlines()

    def middle(text):
        line = [line for line in lines if text in line][-1]
        return cell_len(line[: line.index(text)]) + cell_len(text) / 2

    assert middle("読む") == middle("VB")
    assert middle("。") == middle("PU")
    assert {cell_len(line) for line in lines[1:-1]} == {80}


async def test_ascii_holds_in_every_view_and_dialog():
    steps = [BOATS, "+", "v", "v", ["tab"], "N", ["escape", "/"], ["escape", "s"]]
    steps += [["escape", ":"], ["escape", "?"], ["end"], ["escape", "w"]]
    steps += [["escape", "m"], " ", "l", ["tab"]]
    async with using(review_of(TREES + LONG), (60, 20), ascii=True) as user:
        for keys in steps:
            assert (await user.press(*keys)).isascii()


@pytest.mark.parametrize("size", [(1, 1), (5, 3), (20, 6), (200, 2), (3, 60)])
async def test_a_tiny_terminal_does_no_harm(size):
    steps = [["tab", "j", "+"], ["tab", "pagedown", "v"], "vf", "fs", ["escape", "?"], "q/"]
    async with using(review_of(TREES + LONG)) as user:
        before = user.text
        await user.resize(*size)
        for keys in steps:
            await user.press(*keys)
        await user.press("escape", "escape", "v", "j", "k")
        assert await user.resize(80, 24) == before


async def test_a_long_rule_is_whole_under_the_cursor_even_on_the_last_row():
    tags = [f"T{n}" for n in range(14)]
    tree = f"(XP {' '.join(f'({tag} w)' for tag in tags)})\n"
    async with using(review_of(TREES + [tree] * 9)) as user:
        lines = (await user.press("end")).splitlines()
    listed = " ".join(line.split("│")[1] for line in lines if "││" in line)
    assert listed.split("XP →")[1].split() == tags


@pytest.mark.parametrize("key", "/nNwBFs:?im")
async def test_every_prompt_and_dialog_says_how_to_leave(key):
    async with using(review_of()) as user:
        assert "Esc" not in user.text
        assert "Esc" in await user.press(key)
