"""Short ways to search a small treebank."""

from treereview.render.glyphs import ASCII
from treereview.render.lines import plain
from treereview.render.occurrence import rule_or_none
from treereview.search.hits import Hits
from treereview.search.query import Query, QueryType


def found(table, kind, text):
    return Hits.concatenate(list(Query(kind, text).search(table)))


def described(table, kind, text):
    """Each hit as its rule and the words that matched."""
    hits = []
    for hit in found(table, kind, text):
        sentence, _ = table.treebank.node(hit.phrase)
        words = " ".join(leaf.word for leaf in hit.matched(table.treebank, sentence).leaves())
        hits.append((plain(rule_or_none(table, table.node_rule[hit.phrase], ASCII)), words))
    return hits


def by_words(table, text):
    return described(table, QueryType.WORDS, text)


def by_pattern(table, text):
    return [words for _, words in described(table, QueryType.TGREP, text)]
