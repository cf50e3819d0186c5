import random
from pathlib import Path

import pytest
from textual import events

from tests.building import flat_trees
from tests.review.planting import Planted
from tests.review.reviews import (
    DOG,
    FILE,
    ORDER,
    OWL,
    TREES,
    entries,
    line_of,
    on_disk,
    reopened,
    review_of,
    treebank,
    visit,
)
from tests.tui.driving import using
from treereview.annotations.model import Verdict
from treereview.ranking.ranker import Ranker
from treereview.tui.keys import ACTIONS

FOUR = dict(zip(ORDER, ["error", "ungrammatical", "unclear", "correct"], strict=False))


@pytest.mark.parametrize("keys", ["eguc", "1234", ["e", "tab", "g", "tab", "u", "tab", "c"]])
async def test_verdict_keys_judge_and_move_on_from_any_pane(keys):
    async with using(review_of()) as user:
        assert "4 judged · 1 error" in await user.press(*keys)
    assert on_disk() == FOUR


async def test_capitals_judge_one_occurrence_each():
    async with using(visit(review_of(), "VP -> VBD")) as user:
        assert "Occurrence 5 of 5" in await user.press(*"EGUC")
        await user.press("C")
        assert str(user.app.review.rule) == "S -> NP VP"
        await user.press(*"zZ[X")
    found = {entry["line"]: entry["verdict"] for entry in entries(part="occurrences")}
    assert found == {1: "error", 2: "ungrammatical", 3: "unclear", 6: "correct"}


async def test_undo_names_what_it_changed():
    async with using(review_of()) as user:
        assert "Undone: the change to VP -> RB" in await user.press(*"ez")
        assert "nothing to undo" in await user.press("z")
        assert "Rule: error" in await user.press("Z")


async def test_a_note_can_be_edited_and_its_letters_are_not_verdicts():
    async with using(review_of()) as user:
        await user.press(*"neq þx", "backspace", "enter", "n", "home", *"g ", "enter")
        await user.press(*"nnever mind", "escape")
    assert (on_disk(), on_disk(field="note")) == ({}, {"VP -> RB": "g eq þ"})


async def test_pasted_text_is_never_taken_for_keys():
    async with using(review_of()) as user:
        user.app.post_message(events.Paste("eec"))
        await user.press("n")
        user.app.post_message(events.Paste("two\nlines"))
        await user.press("enter")
    assert (on_disk(), on_disk(field="note")) == ({}, {"VP -> RB": "two lines"})


async def test_enter_goes_to_the_example_on_screen_and_backspace_comes_back():
    review = visit(review_of(), "NP -> DT JJ NN")
    async with using(review) as user:
        assert "Example 2 of 3  NP → DT NN" in await user.press("enter", "l")
        await user.press("enter")
        assert (str(review.rule), line_of(review)) == ("NP -> DT NN", 2)
        await user.press("backspace")
        assert str(review.rule) == "NP -> DT JJ NN"


async def test_an_example_follows_into_the_tree_pane_only_if_it_was_chosen():
    async with using(review_of()) as user:
        assert "Example" not in await user.press("tab", "tab")
        assert "Example" in await user.press("shift+tab", "j", "tab")
        assert "Example" not in await user.press("c")


async def test_enter_unfolds_a_long_section():
    rules = {"NP -> NN": 1} | {f"NP -> T{n} NN": n for n in range(1, 6)}
    async with using(visit(review_of([flat_trees(rules)]), "NP -> NN")) as user:
        assert "│      1  NP → T1" not in await user.press("tab", "j", "j")
        assert "│      1  NP → T1" in await user.press("enter", "j", "j")


async def test_a_mistyped_filter_can_be_mended_and_escape_ends_it():
    async with using(review_of()) as user:
        assert 'no category is called "VBDX"' in await user.press(*"/-> VBDX", "enter")
        assert "1 of 1 · 0 judged" in await user.press("backspace", "enter")
        assert "5 of 6 · 0 judged" in await user.press("escape")


async def test_the_palette_finds_a_command_by_part_of_its_name():
    async with using(review_of()) as user:
        assert "by frequency" in await user.press(*":sort", "enter", *"freq", "enter")


async def test_unfolding_ends_at_the_whole_tree_and_scrolling_reaches_its_last_word():
    phrases = " ".join(f"(PP (IN of) (NP (DT the) (NN word{n})))" for n in range(12))
    review = visit(review_of([f"(S (VP (RB away)) (X {phrases}))"]), "VP -> RB")
    async with using(review) as user:
        assert "word11" not in await user.press("-")
        assert "This is the whole tree" in await user.press(*"+" * 8)
        assert "word11" in await user.press("shift+tab", "end", *"l" * 30)


async def test_one_pane_has_the_focus_after_full_screen():
    async with using(review_of()) as user:
        assert "Similar rules" not in await user.press("f")
        await user.press("tab")
        assert (await user.press("f")).count("┍") == 1


async def test_a_long_file_name_leaves_the_line_and_the_sentence_number_in_sight():
    path = treebank([f"\n\n( {OWL.strip()} (ID {'LONG' * 20}.77))"], "long" * 20 + ".psd")
    async with using(reopened(path)) as user:
        title = next(line for line in user.text.splitlines() if "Occurrence" in line)
    assert ".psd:3 " in title
    assert ".77 " in title


async def test_a_later_occurrence_is_marked_as_not_yet_seen():
    review_of().rules.give(Verdict.CORRECT)
    async with using(review_of([*TREES, OWL.replace("owl", "bat")])) as user:
        screen = await user.press(*"/VP -> RB", "enter")
    assert "▶C+" in screen
    assert "Not yet seen" in screen
    assert "the bat [away]" in screen


async def test_an_edit_is_noticed_and_the_tree_that_it_damaged_is_named():
    async with using(review_of()) as user:
        treebank([DOG.replace(")))", "))"), *TREES[1:]])
        user.app.watch_files()
        assert "t.mrg has changed on disk" in await user.look()
        screen = await user.press("ctrl+r")
        assert "skipped t.mrg:1: this tree lacks 1 closing bracket" in screen
        assert "changed on disk" not in screen
        assert "t.mrg:1  this tree lacks" in await user.press("d")


async def test_a_failed_save_is_tried_again():
    async with using(review_of(annotations="out" / FILE)) as user:
        assert "1 change NOT SAVED" in await user.press("e")
        Path("out").mkdir()
        user.app.watch_files()
        assert "NOT SAVED" not in await user.look()
    assert on_disk("out" / FILE) == {"VP -> RB": "error"}


@pytest.mark.parametrize("path", ["t.mrg", "~nobody-at-all/x", "x" * 300, "missing/x"])
async def test_saving_to_an_unusable_path_says_so_and_harms_nothing(path):
    async with using(review_of()) as user:
        await user.press(*"ew")
        user.app.post_message(events.Paste(path))
        assert "Save to:" in await user.press("enter")
        assert user.app.review.judge.store.path == FILE
    assert Path("t.mrg").read_text() == "".join(TREES)


async def test_a_missing_editor_is_explained(monkeypatch):
    monkeypatch.setenv("VISUAL", "no-such-editor")
    async with using(review_of()) as user:
        assert "there is no editor no-such-editor" in await user.press("o")


def test_no_key_has_two_meanings():
    keys = [key for action in ACTIONS.values() for key in action.keys]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("seed", range(2))
async def test_any_burst_of_keys_means_the_same_as_slow_typing(seed, monkeypatch):
    # Suspects arrive in their own time, and would change which occurrence comes first.
    monkeypatch.setattr(Ranker, "suspects", lambda *_: Planted(review, ()))
    left_out = ("quit", "edit", "save_as", "palette", "help", "search", "sample", "summary")
    left_out += ("mend", "all_alike", "patch", "export", "report")
    left_out += ("reload",)  # After it the evidence, which orders the ties, comes in its own time.
    phrases = [[action.keys[0]] for action in ACTIONS.values() if action.name not in left_out]
    phrases = [phrase for phrase in phrases if phrase[0] not in "nN/s"]
    phrases += [[*"nab", "enter"], [*"/NP ->", "enter"], ["s", "down", "enter"], ["tab", "enter"]]
    phrases += [["m", "down", *"cd", "tab", *" bnp", "enter", "escape", "enter"]]
    random.Random(seed).shuffle(phrases)
    keys = [key for phrase in phrases for key in phrase]
    rules = {f"NP -> {'JJ ' * n}{tag}": n + 1 for n in range(6) for tag in ("NN", "NNS", "CD")}
    outcomes = []
    for name, bursts in ("slow", [[key] for key in keys]), ("fast", [keys]):
        review = review_of([flat_trees(rules)], annotations=Path(name))
        async with using(review) as user:
            for burst in bursts:
                await user.press(*burst)
        singles = [(e["line"], e.get("verdict")) for e in entries(name, "occurrences")]
        outcomes.append((on_disk(name), on_disk(name, "note"), singles, review.node))
    assert outcomes[0] == outcomes[1]
    assert outcomes[0][0]
