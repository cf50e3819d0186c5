"""Common fragments and hints of ungrammaticality in the app."""

from pathlib import Path

from tests.building import run, write
from tests.research.grammaticality.language import disagreeing, trained, tree
from tests.review.reviews import reopened, review_of, visit
from tests.tui.driving import using

GOOD, BAD = tree("dog", "like", "cat", False), tree("dog", "like", "cat", True, agrees=False)
MODEL = Path("m.json")


async def test_the_second_pane_ends_with_fragments_that_lead_to_examples():
    review = visit(review_of(["(VP (VB go))\n"] * 3 + ["(VP (VB be))\n"]), "VP -> VB")
    async with using(review, (100, 40)) as user:
        assert "Common fragments" in user.text
        assert "3  (VP (VB go))" in user.text
        assert "Example 1 of 3" in await user.press("tab", "end")
        assert "Common fragments" not in await user.press("]", "]", "]")


async def test_the_hint_follows_the_sentence(capsys):
    trained(capsys, "--bad", disagreeing())
    review = visit(review_of([GOOD, BAD], grammaticality=MODEL), "VP -> VBZ NP")
    async with using(review, (100, 40)) as user:
        assert "looks ungrammatical" not in user.text
        assert "this sentence looks ungrammatical" in await user.press("]")
        assert "looks ungrammatical" not in await user.press("[")


async def test_a_damaged_model_is_reported_and_the_review_goes_on():
    write(MODEL, '{"format": "treereview-grammaticality", "vers')
    async with using(review_of(grammaticality=MODEL), (120, 40)) as user:
        assert "m.json is damaged" in user.text
        assert "judged 1" in await user.press("c")


async def test_a_blind_sample_shows_neither(capsys):
    trained(capsys, "--bad", disagreeing())
    assert run(capsys, "sample", "bad.mrg", "--size", "3", "-o", "s.json").status == 0
    review = reopened("bad.mrg", annotations=Path("s.json"), grammaticality=MODEL)
    async with using(review, (120, 40)) as user:
        assert review.is_blind
        assert "Common fragments" not in user.text
        assert "looks ungrammatical" not in user.text
