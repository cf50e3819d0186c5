"""Invented trees for the renderers' tests."""

import re
from textwrap import dedent

from hypothesis import strategies as st

from treereview.render.lines import plain, width
from treereview.treebank.sentence import HEAD, Sentence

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


def reordered(sentence, places):
    """The same tree with its leaves at these places, and daughters in order of first word."""
    leaves = [node for node in sentence.nodes if node.word is not None]
    place = dict(zip(leaves, places, strict=True))
    for node in reversed(sentence.nodes):
        if node.daughters:
            place[node] = min(place[daughter] for daughter in node.daughters)
    rows, seen, waiting = [], 0, [(0, sentence.root)]
    while waiting:
        depth, node = waiting.pop()
        rows.append((depth, node.label, node.word, 0 if node.daughters else place[node] - seen))
        seen += not node.daughters
        waiting += [(depth + 1, each) for each in sorted(node.daughters, key=place.get)[::-1]]
    return Sentence.from_rows(rows)


def read_crossing(text, words):
    """Like `read`, for a tree whose words, all different, stand in this order."""
    sentence, node = read(text)
    places = [words.split().index(leaf.word) for leaf in sentence.leaves]
    sentence = reordered(sentence, places)
    return sentence, sentence.nodes[node.index]


def read_dependencies(text):
    """Words written as form/UPOS/governor/relation, and the phrase of the one that ends in @."""
    words = [word.strip("@").split("/") for word in text.split()]
    marked = next(n for n, word in enumerate(text.split(), 1) if word.endswith("@"))
    dependents = {}
    for number, word in enumerate(words, 1):
        dependents.setdefault(int(word[2]), []).append(number)
    rows = [(0, "\troot", None, 0)] if len(dependents[0]) > 1 else []
    seen, waiting = 0, [(len(rows), root, False) for root in reversed(dependents[0])]
    while waiting:
        depth, number, is_head = waiting.pop()
        form, tag, _, relation = words[number - 1]
        if number == marked and not is_head:
            index = len(rows)
        if is_head or number not in dependents:
            rows.append((depth, f"{tag}\t{HEAD if is_head else relation}", form, number - 1 - seen))
            seen += 1
        else:
            rows.append((depth, f"{tag}\t{relation}", None, 0))
            members = sorted([number, *dependents[number]], reverse=True)
            waiting += [(depth + 1, each, each == number) for each in members]
    sentence = Sentence.from_rows(rows)
    return sentence, sentence.nodes[index]


def text(lines):
    return "\n".join(map(plain, lines))


def picture(written):
    return dedent(written).strip("\n").rstrip()


def having(role, lines):
    return [span.text for line in lines for span in line if span.role is role]


def placed(line, *roles):
    """The texts that have one of these roles, each with its column."""
    return [(span.text, width(line[:n])) for n, span in enumerate(line) if span.role in roles]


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


@st.composite
def crossing_occurrences(draw, endings=("", "x", "-riverbank")):
    """Like `occurrences`, with some words moved. The nth word starts with wn."""
    sentence, node = draw(occurrences())
    rng = draw(st.randoms(use_true_random=True))
    places = list(range(len(sentence.leaves)))
    for _ in range(rng.choice([1, 2, 8])):
        places.insert(rng.randrange(len(places)), places.pop(rng.randrange(len(places))))
    for leaf, place in zip(sentence.leaves, places, strict=True):
        leaf.word = f"w{place}{rng.choice(endings)}"
    sentence = reordered(sentence, places)
    return sentence, next(each for each in sentence.nodes if each.label == node.label)


@st.composite
def dependency_occurrences(draw, endings=("", "x", "-riverbank")):
    """A random dependency tree, seldom projective. Word n is wn, its tag Tn, its relation rn."""
    rng = draw(st.randoms(use_true_random=True))
    numbers = list(range(1, rng.randint(2, 25) + 1))
    rng.shuffle(numbers)
    governors = {numbers[0]: 0}
    for number in numbers[1:]:
        nearest = min(governors, key=lambda other: abs(other - number))
        governors[number] = nearest if rng.random() < 0.8 else rng.choice(list(governors))
    marked = governors[rng.choice(numbers[1:])]
    words = [
        f"w{n}{rng.choice(endings)}/T{n}/{governors[n]}/r{n}{rng.choice(['', ':relcl'])}"
        + "@" * (n == marked)
        for n in sorted(numbers)
    ]
    return read_dependencies(" ".join(words))
