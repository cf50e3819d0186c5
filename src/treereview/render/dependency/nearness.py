"""The order in which words come into view: outwards from the rule, most useful first."""

from treereview.render.coverage import has_gap, stretch
from treereview.render.dependency.words import Word

# How remote each step is from the rule.
GOVERNOR = 0
ACROSS_A_GAP = 1
INSIDE_DEPENDENT = 2
SISTER = 3
NEXT_LEVEL = 3


def steps_outwards(head: Word) -> list[list[Word]]:
    """Groups of words, each joined by arcs to those before it. The first group is the rule."""
    steps: list[tuple[int, int, list[Word]]] = []
    # Words whose dependents are still folded, with the remoteness of unfolding them.
    folded = [(word, INSIDE_DEPENDENT) for word in head.dependents]
    for word in head.dependents:
        if has_gap(word.subtree):
            steps.append((ACROSS_A_GAP, 0, _across_gaps(word)))
    below, remoteness = head, GOVERNOR
    while governor := below.governor:
        steps.append((remoteness, 0, [governor]))
        remoteness += SISTER
        for sister in governor.dependents:
            if sister is not below:
                steps.append((remoteness, abs(sister.place - head.place), [sister]))
                folded.append((sister, remoteness + NEXT_LEVEL))
        below, remoteness = governor, remoteness + 1
    while folded:
        word, remoteness = folded.pop()
        if word.dependents:
            steps.append((remoteness, word.subtree.bit_count(), word.dependents))
            folded += [(dependent, remoteness + NEXT_LEVEL) for dependent in word.dependents]
    steps.sort(key=lambda step: step[:2])
    groups, seen = [[head, *head.dependents]], set[Word]()
    for _, _, words in steps:
        if new := [word for word in words if word not in seen]:
            groups.append(new)
            seen.update(new)
    return groups


def _across_gaps(top: Word) -> list[Word]:
    """The words through which a word governs the parts of its subtree that stand apart from it."""
    apart = top.subtree & ~stretch(*top.phrase())
    found, waiting = [], list(top.dependents)
    while waiting:
        word = waiting.pop()
        if word.subtree & apart:
            found.append(word)
            if not apart >> word.place & 1:
                waiting += word.dependents
    return found
