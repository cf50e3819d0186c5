from pathlib import Path

from tests.building import write
from tests.repairs.test_word_change import CONLLU, patched
from tests.review.reviews import reopened
from tests.tui.driving import using


def review():
    write("t.conllu", CONLLU)
    return reopened("t.conllu", annotations=Path("v.json"))


async def test_hits_are_tallied_by_a_named_node_and_given_a_feature_and_a_lemma(capsys):
    async with using(review()) as user:
        await user.press("F", *"V []; V -[nsubj]-> S", "enter")
        assert "By S.lemma" in await user.press("s", *"S.lemma", "enter")
        await user.press("tab", "down", "A")
        assert "1 case repaired" in await user.press("f", *"Mood=_", "enter")
        await user.press("A", "A", "f", "enter")
        assert "1 case repaired" in await user.press(*"dog", "enter")
    assert patched(capsys) == ["bark dog VERB VBP Tense=Pres 0 root"]


async def test_a_change_against_the_guidelines_is_named():
    async with using(review()) as user:
        await user.press("F", *"* -[obj]-> X", "enter", "A")
        assert "only one subject" in await user.press("m", *"nsubj", "enter")
