import pytest

from treereview.render.fitting import shorten


@pytest.mark.parametrize(
    ("words", "cells", "ellipsis", "shown"),
    [
        ("to the far shore", 16, "…", "to the far shore"),
        ("to the far shore", 15, "…", "to the … shore"),
        ("to the far shore", 12, "...", "to ... shore"),
        ("northern shore", 6, "…", "north…"),
        ("riverbanks", 7, "…", "rive…ks"),
        ("riverbanks", 3, "...", "ri."),
        ("riverbanks", 1, "…", "…"),
        ("かわうそまつり", 8, "…", "かわ…り"),
        ("re\u0301pe\u0301te\u0301", 4, "…", "re\u0301…e\u0301"),
    ],
)
def test_the_middle_is_left_out_first(words, cells, ellipsis, shown):
    assert shorten(words.split(), cells, ellipsis) == shown
