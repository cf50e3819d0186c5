"""What a linguist would write instead: NLTK trees, then all rule pairs with RapidFuzz.

    python benchmarks/nltk_baseline.py FOLDER

The yardstick for speed and memory. It keeps the trees, as a reviewer needs them.
"""

import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from nltk import Tree
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

trees, counts = [], Counter()
for file in sorted(Path(sys.argv[1]).iterdir()):
    for text in re.split(r"\n(?=\()", file.read_text("utf-8")):
        try:
            trees.append(Tree.fromstring(text))
        except ValueError:
            continue
        for node in trees[-1].subtrees():
            if node.label() and len(node) and not isinstance(node[0], str):
                daughters = tuple(k.label().split("-")[0] for k in node if isinstance(k, Tree))
                counts[node.label().split("-")[0], daughters] += 1

letters, by_mother = {}, defaultdict(dict)
for (mother, daughters), count in counts.items():
    word = "".join(chr(33 + letters.setdefault(d, len(letters))) for d in daughters)
    by_mother[mother][word] = count

lonely = 0
for rules in by_mother.values():
    words, weights = list(rules), np.array(list(rules.values()))
    for start in range(0, len(words), 2000):
        distance = cdist(
            words[start : start + 2000],
            words,
            scorer=Indel.distance,
            score_cutoff=1,
            dtype=np.uint8,
            workers=-1,
        )
        rows, columns = np.nonzero(distance == 1)
        lonely += int((np.bincount(rows, weights[columns], len(distance)) == 0).sum())
print(f"{len(trees)} trees, {len(counts)} rules, {lonely} with no similar rule")
