"""How a treebank uses its labels and its words."""

from collections import Counter

import numpy as np

from treereview.grammar.table import NO_RULE
from treereview.ranking.evidence.facts import Facts
from treereview.ranking.evidence.tally import Tally
from treereview.treebank.arrays import Ints, text_keys
from treereview.treebank.cache import Entry
from treereview.treebank.columns import NO_WORD


class Usage:
    def __init__(self, known: Facts) -> None:
        self._entry = entry = known.table.remember("repair usage", lambda: _count(known))
        self._labels, self._known = known.columns.labels, known
        self.labels = Counter(dict(zip(self._labels, entry["nodes"].tolist(), strict=True)))
        """The tokens of each label, as it is stored."""
        self.nodes = self._by_category(entry["nodes"])
        self.tops = self._by_category(entry["tops"])
        """The phrases with no rule above them."""
        self.overt = self._by_category(entry["overt"])
        self.spellings = self._by_category(np.bincount(entry["label"], minlength=len(self._labels)))
        """How many different words each tag has."""

    def _by_category(self, per_label: Ints) -> Counter[str]:
        names = self._known.grammar.categories
        sums = np.bincount(self._known.label_category, per_label, len(names)).astype(int).tolist()
        return +Counter(dict(zip(names, sums, strict=True)))

    def labels_of(self, word: str) -> Counter[str]:
        """The stored labels that a word has, whatever its capitals."""
        words, key = self._entry["word"], text_keys([word.lower()])[0]
        rows = slice(np.searchsorted(words, key), np.searchsorted(words, key, "right"))
        labels = (self._labels[label] for label in self._entry["label"][rows].tolist())
        return Counter(dict(zip(labels, self._entry["count"][rows].tolist(), strict=True)))

    def tags_of(self, word: str) -> Counter[str]:
        table, tags = self._known.table, Counter[str]()
        for label, count in self.labels_of(word).items():
            tags[table.treebank.notation.category(label, table.labels)] += count
        return tags


def _count(known: Facts) -> Entry:
    size = len(known.columns.labels)
    spellings, spelling = np.unique(known.word_key, return_inverse=True)
    nodes, tops, overt = np.zeros((3, size), np.int64)
    uses = []
    for batch in known.batches():
        is_top = (batch.depth == 0) | (batch.rule[batch.parent] == NO_RULE)
        nodes += np.bincount(batch.label, minlength=size)
        tops += np.bincount(batch.label[is_top & (batch.rule != NO_RULE)], minlength=size)
        overt += np.bincount(batch.label[batch.is_overt], minlength=size)
        pairs = (spelling[batch.word] * size + batch.label)[batch.word != NO_WORD]
        uses.append(Tally.of([pairs.astype(np.uint64)]))
    lexicon = Tally.weighted(
        np.concatenate([use.keys for use in uses]), np.concatenate([use.counts for use in uses])
    )
    word, label = np.divmod(lexicon.keys.astype(np.int64), size)
    # One row for each label, and then one for each pair of a word and a label, in order of words.
    by_label = {"nodes": nodes, "tops": tops, "overt": overt}
    return by_label | {"word": spellings[word], "label": label, "count": lexicon.counts}
