from pathlib import Path

from tests.review.planting import on_suspects
from tests.review.reviews import entries, review_of
from tests.tui.driving import using


async def test_the_concordance_lines_up_and_all_is_undone_at_once():
    async with using(review_of()) as user:
        await user.press("F", *"NN|VBZ", "enter")
        rows = [row for row in (await user.press("A")).splitlines() if "[x]" in row]
        assert len(rows) == 6 and len({row.index("►") for row in rows}) == 1
        assert "5 cases judged correct" in await user.press(" ", "c")
        assert "1 of 6 ticked" in await user.press("A")
        assert "Undone: the change to 5 cases" in await user.press("escape", "escape", "z")
    assert entries(part="occurrences") == []


async def test_a_group_is_repaired_and_the_palette_writes_an_export_and_a_report():
    async with using(on_suspects()) as user:
        assert 'a would retag "ships" as NNS' in await user.press("A")
        assert "5 cases repaired" in await user.press("a")
        await user.press(":", *"export the", "enter", "enter", "enter")
        assert "exists" in await user.press(":", *"export the", "enter", "enter", "enter")
        await user.press("escape", ":", *"write a report", "enter", "enter")
    assert Path("export.csv").read_text("utf-8-sig").count(",error,") == 5
    assert "ships" in Path("report.html").read_text("utf-8")
