"""CoNLL-U, after universaldependencies.org/format.html, and its forerunner CoNLL-X.

A word with dependents becomes a phrase. Her daughters are the dependents and, in its place
among them, the word itself. Only the basic tree is read: multiword tokens (3-4) give way to
their words, and empty nodes (5.1) belong to the enhanced graph.
"""

import re
from collections.abc import Iterator
from functools import partial

from treereview.treebank.columns import Part
from treereview.treebank.formats.conllu.blocks import WORD_LINE, sentences
from treereview.treebank.formats.conllu.table import Layout, Table, read_table
from treereview.treebank.formats.graphs import NO_MOTHER, Graph, MalformedError, read_graphs
from treereview.treebank.sentence import HEAD
from treereview.wording import listed

_HEAD_BYTES = 1 << 16
_DECLARED = re.compile(rb"# *global\.columns *=([^\n]*)")
_WITH_HEAD = re.compile(rb"\d+(?:\t[^\t\n]*){5}\t *(?:\d+|_) *\t|\d+(?:[ \t]+\S+){5}[ \t]+\d+[ \t]")
_NAME = re.compile(rb"#[ \t]*sent_id[ \t]*[= \t][ \t]*([^\n]*)")
_NUMBERED = re.compile(rb"\n[ \t]*\d")
_ROOT = "root"


def recognises(text: bytes) -> bool:
    head = text[:_HEAD_BYTES]
    if b"global.columns" in head and _DECLARED.search(head):
        return True
    if not _NUMBERED.search(b"\n" + head):
        return False
    lines = [line for line in map(bytes.strip, head.split(b"\n", 500)[:500]) if line]
    lines = [line for line in lines if not line.startswith(b"#")]
    if b"# sent_id" in head or b"# text" in head:
        return 4 * sum(b"(" not in x[:9] and bool(WORD_LINE.match(x)) for x in lines) > len(lines)
    return 4 * sum(bool(_WITH_HEAD.match(line)) for line in lines) > len(lines)


def read(text: bytes) -> Iterator[Part]:
    declared = _DECLARED.search(text, 0, _HEAD_BYTES)
    layout = Layout.named(declared[1].decode("utf-8", "replace").split()) if declared else Layout()
    return read_graphs(text, sentences(text), partial(_sentence, layout))


def _sentence(layout: Layout, source: bytes, line: int) -> Graph:
    table = read_table(source.decode("utf-8", "replace"), line, layout)
    tags, relations, heads = table.tags, table.relations, table.heads
    # Words are numbered from 1 here, as in the file.
    ruling = sorted(set(heads) - {0})
    phrase = {word: place for place, word in enumerate(ruling, len(heads))} | {0: NO_MOTHER}
    has_false_root = _has_false_root(table)
    if has_false_root:
        phrase[0] = len(heads) + len(ruling)
    labels = [f"{tag}\t{relation}" for tag, relation in zip(tags, relations, strict=True)]
    mothers = [phrase[head] for head in heads]
    for word in ruling:
        labels.append(labels[word - 1])
        mothers.append(mothers[word - 1])
        labels[word - 1], mothers[word - 1] = f"{tags[word - 1]}\t{HEAD}", phrase[word]
    if has_false_root:
        labels.append(f"\t{_ROOT}")
        mothers.append(NO_MOTHER)
    found = _NAME.search(source)
    name = found[1].decode("utf-8", "replace").strip() if found else ""
    return Graph(name, table.words, labels, mothers, heads=[word - 1 for word in ruling])


def _has_false_root(table: Table) -> bool:
    """Whether several words depend on 0, as CoNLL-X allows. UD's relation "root" does not."""
    if table.heads.count(0) < 2:
        return False
    roots = [word for word, head in enumerate(table.heads, 1) if head == 0]
    if any(table.relations[word - 1].strip() == _ROOT for word in roots):
        raise MalformedError(
            f"this sentence has {len(roots):,} roots: words {listed(list(map(str, roots)))}"
        )
    return True
