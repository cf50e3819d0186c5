"""A range of counts, as a user types it for a filter or a sample."""

import re

from treereview.errors import TreereviewError
from treereview.treebank.arrays import Flags, Ints

_RANGE = re.compile(r"(\d*)(?:-|\.\.)(\d*)")
_BOUND = re.compile(r"([<>]=?|=?)(\d+)(\+?)")


def counts_within(text: str, count: Ints, prefix: str = "count:") -> Flags:
    """For each count, whether it is in the range. An error's examples start with the prefix.

    >>> import numpy as np
    >>> [np.arange(6)[counts_within(text, np.arange(6))].tolist() for text in ("1", "2-3", "4+")]
    [[1], [2, 3], [4, 5]]
    """
    if (between := _RANGE.fullmatch(text)) and any(between.groups()):
        return (count >= float(between[1] or 0)) & (count <= float(between[2] or "inf"))
    if bound := _BOUND.fullmatch(text):
        sign, number = ">=" if bound[3] else bound[1] or "=", float(bound[2])
        below, above = ("<" in sign) & (count < number), (">" in sign) & (count > number)
        passes: Flags = below | above | (("=" in sign) & (count == number))
        return passes
    raise TreereviewError(f'"{text}" is not a count; write it like {prefix}1 or {prefix}2-5')
