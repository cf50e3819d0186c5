import subprocess
from pathlib import Path

import pytest

from tests.review.reviews import OWL, TREES, review_of, treebank
from tests.tui.driving import using
from treereview.tui.terminal import editor

NAME = "-a $(touch run); 'b'"


@pytest.fixture
def given(monkeypatch, tmp_path):
    """The name and the arguments that an editor is started with."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setenv("MINE", "vi -n")
    monkeypatch.setenv("EDITOR", "ed")
    for name in "vi", "ed", "my vi", "code", "code-insiders", "vscodium", "cursor":
        Path(name).write_text(f'#!/bin/sh\nprintf "%s\\n" "{name}" "$@"')
        Path(name).chmod(0o755)

    def given(visual):
        monkeypatch.setenv("VISUAL", visual)
        command = editor.editor_command(Path(NAME), 7)
        printed = subprocess.check_output(command, text=True)
        return printed.replace(str(tmp_path / NAME), "FILE").splitlines()

    return given


@pytest.mark.parametrize(
    ("visual", "started"),
    [
        ("", ["ed"]),
        ("~/vi -n", ["vi", "-n"]),
        ('"$HOME/my vi"', ["my vi"]),
        ("my vi", ["my vi"]),
        ("$MINE", ["vi", "-n"]),
        ("LANG=C ${UNSET:-vi}", ["vi"]),
    ],
)
def test_the_shell_reads_the_setting_but_never_the_files_name(given, visual, started):
    assert given(visual) == [*started, "+7", "FILE"]
    assert not Path("run").exists()


@pytest.mark.parametrize("visual", ["code", "~/code-insiders", "vscodium", "env A=/b cursor"])
def test_the_vs_code_family_waits_and_goes_to_the_line(given, visual):
    assert given(visual)[1:] == ["--wait", "--goto", "FILE:7"]


async def test_the_offer_outlasts_keys_typed_ahead_and_is_not_answered_by_them(monkeypatch):
    mended = [tree.replace("RB", "VBD") if tree == OWL else tree for tree in TREES]
    monkeypatch.setattr(editor, "edit", lambda *_: treebank(mended))
    async with using(review_of(), size=(120, 24)) as user:
        assert "You mended VP → RB.  R records it" in await user.press(*"oRjk")
        screen = await user.press("R")
        assert "judged 1 · 1 error · 1 fixed" in screen
        assert "You mended" not in screen
        assert "1 of 6 rules judged (1 no longer in the treebank)" in await user.press("i")
        assert "judged 0 · 0 errors" in await user.press("escape", "z")
