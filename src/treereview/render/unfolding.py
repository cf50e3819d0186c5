"""How much more of a tree each press of the unfolding key shows."""

from math import ceil

SHARES = (1 / 8, 1 / 5, 1 / 3, 1 / 2, 1)
"""The share of the nodes still hidden that each step shows."""
LEAST = 4
UNFOLD_STEPS = len(SHARES)


def unfolded(step: int, hidden: int) -> int:
    """The number of nodes that a step, counted from 0, brings into view."""
    return max(LEAST, ceil(SHARES[step] * hidden))
