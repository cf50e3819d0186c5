"""Invented trees for the renderers' tests."""

import re
from textwrap import dedent

from hypothesis import strategies as st

from treereview.render.lines import plain
from treereview.treebank.sentence import Sentence

OTTERS = """
( (S (NP-SBJ (DT The) (JJ old) (NN ferry))
     (VP (VBD carried)
         (NP@ (JJS most) (JJ young) (NN river) (VBZ otters))
         (PP (IN to) (NP (DT the) (JJ far) (JJ northern) (NN shore))))
     (. .)) )
"""
DEEP = "(S (X w) " * 250 + "(S@ (X w) " + "(S (X w) " * 1000 + ")" * 1251
WIDE = "(S@ " + "(NP (X w)) " * 1000 + ")"


def read(text):
    """A bracketed tree, and its node whose label ends in @."""
    rows, depth, marked = [], 0, 0
    for closing, label, word in re.findall(r"(\))|\(([^ ()]*)(?: ([^ ()\n]+)(?=\)))?", text):
        if closing:
            depth -= 1
            continue
        if label.endswith("@"):
            marked = len(rows)
        rows.append((depth, label.strip("@\n"), "" if word == "_" else word or None, 0))
        depth += 1
    sentence = Sentence.from_rows(rows)
    return sentence, sentence.nodes[marked]


def text(lines):
    return "\n".join(map(plain, lines))


def picture(written):
    return dedent(written).strip("\n").rstrip()


def having(role, lines):
    return [span.text for line in lines for span in line if span.role is role]


def is_merged(line):
    roles = [span.role for span in line]
    return all(span.text for span in line) and all(map(lambda a, b: a is not b, roles, roles[1:]))


ASCII_WORDS = ["a", "of", "otter", "riverbank", "uncharacteristically-overcomplicated", "\x1b[m"]
WORDS = [*ASCII_WORDS, "川", "かわうそです", "e\u0301te\u0301"]


@st.composite
def occurrences(draw, words=WORDS):
    """A random tree and one of its phrases. No two nodes have the same label."""
    rng = draw(st.randoms(use_true_random=True))
    rows, waiting = [], [0]
    while waiting:
        depth = waiting.pop()
        label = rng.choice(["N", "NP", "NP-SUBJ"]) + str(len(rows))
        if depth and (len(rows) > 50 or rng.random() < 0.55):
            rows.append((depth, label, rng.choice(words), 0))
        else:
            rows.append((depth, label, None, 0))
            waiting += [depth + 1] * rng.randint(1, 5)
    sentence = Sentence.from_rows(rows)
    return sentence, rng.choice([node for node in sentence.nodes if node.daughters])
