"""Short ways to search a small treebank."""

from treereview.grammar.search.found import Found
from treereview.grammar.search.query import Kind, Query
from treereview.render.glyphs import ASCII
from treereview.render.hit import rule_or_none
from treereview.render.lines import plain


def found(table, kind, text):
    return Found.concatenate(list(Query(kind, text).search(table)))


def described(table, kind, text):
    """Each hit as its rule and the words that matched."""
    hits = []
    for hit in found(table, kind, text):
        sentence, _ = table.treebank.node(hit.phrase)
        words = " ".join(leaf.word for leaf in hit.matched(table.treebank, sentence).leaves())
        hits.append((plain(rule_or_none(table, table.node_rule[hit.phrase], ASCII)), words))
    return hits


def by_words(table, text):
    return described(table, Kind.WORDS, text)


def by_pattern(table, text):
    return [words for _, words in described(table, Kind.TGREP, text)]
