"""Files that have brackets and are no treebank: queries, scripts, lexicons and untagged parses.

They must be told from a file of damaged trees, which is an error. In doubt a file is damaged.
"""

import re
from collections.abc import Set

from treereview.treebank.columns import Run
from treereview.treebank.inputs import passed_over as reasons

_HEAD_BYTES = 1 << 13
_COMMENT = re.compile(rb"/\*.*?(?:\*/|\Z)", re.S)
_COMMAND = re.compile(rb"^[ \t]*(node|(?:coding_)?query)[ \t]*:", re.M)
_ATOM = re.compile(r"[^\s()]+")
_LABEL = re.compile(r"\(\s*([^\s()]+)")
_NODE = re.compile(r"\(\s*[^\s()]+(?:\s*(?=\(|\Z)|\s+[^\s()]+\s*(?=\)|\Z|\([a-z_]+ [^()]*\)))")
"""A label over a bracket, or over one word, which may have a node like (lemma cat) beside it."""
_AFTER_BRACKET = re.compile(r"\)\s*[^\s()]")
_PHRASE = re.compile(r"S|SBARQ?|SINV|SQ|PRN|NAC|NX|FRAG|[A-Z]+P")
_LETTERS = re.compile(r"[^\W\d_]+")
_FEW_ENTRIES = 5


def label_stem(label: str) -> str:
    """What a label starts with, whatever its dialect attaches to it.

    >>> [label_stem(label) for label in ("NP-SBJ-1", "N^A^SG", "-NONE-", ",")]
    ['NP', 'N', 'NONE', ',']
    """
    found = _LETTERS.search(label)
    return found[0] if found else label[:1]


def reason_in_head(text: bytes) -> str | None:
    """Why a file is no treebank, if its beginning says so.

    CorpusSearch's output quotes its query, but in a comment.
    """
    head = text[:_HEAD_BYTES]
    if head.startswith((b"#!/", b"#! /")):
        return reasons.PROGRAM
    if b"query" in head and len(set(_COMMAND.findall(_COMMENT.sub(b"", head)))) > 1:
        return reasons.QUERY
    return None


def reason_in_damage(damaged: str, known: Set[str]) -> str | None:
    """Why the text that could not be read as trees is none.

    `known` are the stems of the labels in the treebank's sound files.

    >>> reason_in_damage("(S (NP (DT a) cat) (VP (VB sat))", set()) is None
    True
    >>> reason_in_damage("(S (NP a cat) (VP sat (PP on (NP a mat))))", set())
    'no part-of-speech tags'
    """
    in_nodes = sum(len(_ATOM.findall(node)) for node in _NODE.findall(damaged))
    if in_nodes >= 0.7 * len(_ATOM.findall(damaged)):
        return None
    labels = list(map(label_stem, _LABEL.findall(damaged)))
    if sum(bool(_PHRASE.fullmatch(label)) for label in labels) > 0.75 * len(labels):
        return reasons.NO_TAGS
    is_familiar = 2 * sum(label in known for label in labels) >= len(labels)
    is_nested = 3 * len(_AFTER_BRACKET.findall(damaged)) <= len(labels)
    return None if is_familiar and is_nested else reasons.NOT_TREES


def is_lexicon(run: Run) -> bool:
    """Whether each outer bracket is labelled with a word of its own: (cat (N sg))."""
    columns, nodes = run.columns, slice(run.nodes.start, run.nodes.stop)
    if len(run.trees) < _FEW_ENTRIES or not columns.labels[columns.label[nodes.start]].islower():
        return False
    roots = set(columns.label[nodes][columns.depth[nodes] == 0].tolist())
    return len({label_stem(columns.labels[root]) for root in roots}) > 0.8 * len(run.trees)
