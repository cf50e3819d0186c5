"""The definitions, written the slow and obvious way, to check the array code against."""

import re
from collections import Counter
from itertools import pairwise

from nltk import Tree
from rapidfuzz.distance import Indel

NOT_SYNTAX = {"ID", "CODE", "LB", "METADATA", "ID-CORPUS", "ID-LOCAL", "URL", "COMMENT"}


def category(label, labels="bare"):
    if label.startswith("-"):
        return label
    pattern = r"[-=].*" if labels == "bare" else r"([-=]\d+)+$"
    return re.sub(pattern, "", label) or label


def pruned(tree):
    if tree.label() in NOT_SYNTAX:
        return None
    if not len(tree) or isinstance(tree[0], str):
        return Tree(tree.label(), [])
    daughters = [kept for daughter in tree if (kept := pruned(daughter)) is not None]
    return Tree(tree.label(), daughters) if daughters else None


def rule_counts(trees, labels="bare"):
    return Counter(
        f"{category(node.label(), labels)} -> {' '.join(category(d.label(), labels) for d in node)}"
        for tree in map(pruned, trees)
        if tree is not None
        for node in tree.subtrees()
        if node.label() and len(node)
    )


def are_similar(one, other):
    return one.mother == other.mother and Indel.distance(one.daughters, other.daughters) == 1


def similarity(rule, counts):
    return sum(count for other, count in counts.items() if are_similar(rule, other))


def bigram(rule, counts):
    def pairs(of):
        return list(pairwise([None, *of.daughters, None]))

    sisters = {other: count for other, count in counts.items() if other.mother == rule.mother}
    return min(
        sum(count * pairs(other).count(pair) for other, count in sisters.items())
        for pair in pairs(rule)
    )


def rarest_daughter(rule, counts):
    sisters = {other: count for other, count in counts.items() if other.mother == rule.mother}
    return min(
        sum(count for other, count in sisters.items() if daughter in other.daughters)
        for daughter in rule.daughters
    ) / max(sum(sisters.values()), 1)
