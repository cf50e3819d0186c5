"""Fitting the words of a phrase into a few cells, and how much more each unfolding shows."""

from collections.abc import Sequence
from math import ceil

from treereview.render.cells import cell_len, is_mark
from treereview.render.lines import head


def shorten(words: Sequence[str], cells: int, ellipsis: str) -> str:
    """Join words, leaving out the middle ones if need be. A word is cut only as a last resort.

    >>> words = "the old man by the sea".split()
    >>> [shorten(words, cells, "…") for cells in (22, 17, 9, 5)]
    ['the old man by the sea', 'the old … the sea', 'the … sea', 'the …']
    """
    text = " ".join(words)
    if cell_len(text) <= cells:
        return text
    room = cells - cell_len(ellipsis)
    # The words from `left` up to `right` are left out. Each end takes one back in turn.
    left, right = 0, len(words)
    while right - left > 1:
        before = room
        if (needed := cell_len(words[left]) + 1) <= room:
            room -= needed
            left += 1
        if left and right - left > 1 and (needed := cell_len(words[right - 1]) + 1) <= room:
            room -= needed
            right -= 1
        if room == before:
            break
    if left:
        return " ".join([*words[:left], ellipsis, *words[right:]])
    return _cut(text, cells, ellipsis, keep_end=len(words) == 1)


def _cut(text: str, cells: int, ellipsis: str, keep_end: bool) -> str:
    """Cut inside a word. Its ending is worth keeping, since it carries the inflection."""
    ellipsis = head(ellipsis, min(cells, max(1, cells - 3)))
    room = cells - cell_len(ellipsis)
    end = head(text[::-1], room // 3)[::-1] if keep_end else ""
    while end and (is_mark(end[0]) or not cell_len(end[0])):
        end = end[1:]  # an accent whose letter did not fit
    return head(text, room - cell_len(end)) + ellipsis + end


SHARES = (1 / 8, 1 / 5, 1 / 3, 1 / 2, 1)
"""The share of the nodes still hidden that each step shows."""
LEAST = 4
UNFOLD_STEPS = len(SHARES)


def unfolded(step: int, hidden: int) -> int:
    """The number of nodes that a step, counted from 0, brings into view."""
    return max(LEAST, ceil(SHARES[step] * hidden))
