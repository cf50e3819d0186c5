"""CoNLL-U, after universaldependencies.org/format.html, and its forerunner CoNLL-X.

A word with dependents becomes a phrase. Her daughters are the dependents and, in its place
among them, the word itself. Only the basic tree is read: multiword tokens (3-4) give way to
their words, and empty nodes (5.1) belong to the enhanced graph.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from treereview.errors import TreebankError
from treereview.treebank import limits
from treereview.treebank.columns import Part
from treereview.treebank.formats.format import Format
from treereview.treebank.formats.graphs import NO_MOTHER, Graph, MalformedError, read_graphs
from treereview.treebank.sentence import HEAD
from treereview.wording import counted, listed

WORD_LINE = re.compile(
    rb"^ *\d+(?:[-.]\d+)?(?:\t|(?:[ \t]+\S+){5}[ \t]+(?:\d+|_)[ \t])|^[^#\t\n]*(?:\t[^\t\n]*){7}",
    re.MULTILINE,
)
"""A line that is meant as a word, though it may be damaged."""
_BLANK_LINES = re.compile(rb"\n\s*\n")
_SOLID = re.compile(rb"\S")
_FIRST_WORD = re.compile(rb"\n *1[ \t]")
_ID = re.compile(rb" *(\d+(?:[-.]\d+)?)[ \t]")
_ROOT_LINE = re.compile(rb"[ \t]0[ \t]")


def sentences(text: bytes) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, with its comments. Other text is passed over."""
    start = 0
    while solid := _SOLID.search(text, start):
        gap = _BLANK_LINES.search(text, solid.start())
        start, end = solid.start(), gap.start() if gap else len(text.rstrip())
        if word := WORD_LINE.search(block := text[start:end]):
            # The first word may have a multiword token or an empty node before it.
            restarts = len(_FIRST_WORD.findall(block, word.end()))
            is_one = restarts <= word[0].lstrip().startswith((b"1-", b"0."))
            yield from [(start, end)] if is_one else _pasted(block, start)
        start = end


def _pasted(block: bytes, offset: int) -> Iterator[tuple[int, int]]:
    """Cut a block where its words start again from 1."""
    lines = block.split(b"\n")
    ids = [(n, found[1]) for n, line in enumerate(lines) if (found := _ID.match(line))]
    words = [(n, name) for n, name in ids if name.isdigit()]
    cuts = [0]
    for place, (n, name) in enumerate(words):
        # A lone 1 is a misnumbered word, unless it is a sentence's root.
        goes_on = [later for _, later in words[place + 1 : place + 2]] == [b"2"]
        if place and name == b"1" and (goes_on or _ROOT_LINE.search(lines[n])):
            while lines[n - 1].lstrip().startswith((b"#", b"1-", b"0.")):
                n -= 1
            cuts.append(n)
    for first, last in zip(cuts, [*cuts[1:], len(lines)], strict=True):
        length = len(b"\n".join(lines[first:last]))
        yield offset, offset + length
        offset += length + 1


_UNSET = "_"
_NOT_A_WORD = re.compile(r"\d+[-.]\d+")
_WIDE_GAP = re.compile(r"\s*\t\s*| {2,}")
_STARTS_WITH_ID = re.compile(r"\d+(?:[-.]\d+)?(?:\s|$)")
_NUMBER = {str(number): number for number in range(limits.WORDS + 1)}
_IDS = tuple(_NUMBER)[1:]


@dataclass(frozen=True)
class ColumnOrder:
    """Which column holds what."""

    width: int = 10
    form: int = 1
    tag: int = 3
    other_tag: int = 4
    head: int = 6
    relation: int = 7

    @classmethod
    def named(cls, names: list[str]) -> ColumnOrder:
        """The layout that a CoNLL-U Plus file declares in `# global.columns`."""
        needed = ("FORM", "UPOS", "HEAD", "DEPREL")
        if names[:1] != ["ID"] or not set(needed) <= set(names):
            raise TreebankError(f"its global.columns must start with ID and have {listed(needed)}")
        form, tag, head, relation = map(names.index, needed)
        other_tag = names.index("XPOS") if "XPOS" in names else tag
        return cls(len(names), form, tag, other_tag, head, relation)


@dataclass(frozen=True, slots=True)
class WordTable:
    words: Sequence[str]
    tags: Sequence[str]
    heads: Sequence[int]
    """Words count from 1, and 0 is the head of a root."""
    relations: Sequence[str]


def read_table(text: str, first_line: int, layout: ColumnOrder) -> WordTable:
    lines = text.split("\n")
    return _tidy(lines, layout) or _untidy(lines, first_line, layout)


def _tidy(lines: list[str], layout: ColumnOrder) -> WordTable | None:
    """Read a sentence that is just as the format says, as nearly all are, column by column."""
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    if set(map(len, rows)) != {layout.width}:
        return None
    if rows[-1][0] != str(len(rows)):
        rows = [row for row in rows if row[0] in _NUMBER or not _NOT_A_WORD.fullmatch(row[0])]
    columns = list(zip(*rows, strict=True))
    if not rows or columns[0] != _IDS[: len(rows)]:
        return None
    tags, relations = columns[layout.tag], columns[layout.relation]
    heads = [_NUMBER.get(head, len(rows) + 1) for head in columns[layout.head]]
    if max(heads) > len(rows) or not {"", " ", _UNSET, HEAD}.isdisjoint(tags + relations):
        return None
    return WordTable(columns[layout.form], tags, heads, relations)


def _untidy(lines: list[str], first_line: int, layout: ColumnOrder) -> WordTable:
    """Read a sentence line by line, and name the first line that is wrong."""
    rows = _word_rows(lines, first_line, layout)
    if len(rows) > limits.WORDS:
        raise MalformedError(limits.TOO_MANY_WORDS)
    for word, (line, row) in enumerate(rows.items(), 1):
        if row[0] != str(word):
            raise MalformedError(f'line {line} has the id "{row[0][:40]}" where {word} is due')
    tags, heads, relations = [], [], []
    for line, row in rows.items():
        head, relation = row[layout.head], row[layout.relation]
        where = f"word {row[0]} (line {line})"
        if head in ("", _UNSET):
            raise MalformedError(f"{where} has no head")
        if _NUMBER.get(head, len(rows) + 1) > len(rows):
            raise MalformedError(f"the head of {where}, {head[:40]}, is not in this sentence")
        tag = row[layout.other_tag if row[layout.tag] in ("", _UNSET) else layout.tag]
        tags.append(tag or _UNSET)
        heads.append(_NUMBER[head])
        relations.append(relation.lower() if relation == HEAD else relation or _UNSET)
    return WordTable([row[layout.form] for row in rows.values()], tags, heads, relations)


def _word_rows(lines: list[str], first_line: int, layout: ColumnOrder) -> dict[int, list[str]]:
    """The columns of each word, under the number of its line."""
    written: dict[int, str] = {}
    for line, text in enumerate(lines, first_line):
        fields = text.split()
        if not fields or fields[0].startswith("#") or _NOT_A_WORD.fullmatch(fields[0]):
            continue
        is_numbered = _STARTS_WITH_ID.match(fields[0]) and (
            written or fields[0] == "1" or fields[7:]
        )
        if is_numbered or text.strip().count("\t") > 1:
            written[line] = text.strip(" ")
    # CoNLL-X is often written without its last two columns.
    is_short = layout == ColumnOrder() and all(len(_split(x, 8)) == 8 for x in written.values())
    width = 8 if is_short else layout.width
    rows = {line: _split(text, width) for line, text in written.items()}
    for line, row in rows.items():
        if len(row) != width:
            raise MalformedError(f"line {line} has {counted(len(row), 'column')}, not {width}")
    return rows


def _split(text: str, width: int) -> list[str]:
    """Part a line at its tabs or, if that gives the wrong number of columns, at spaces."""
    tabbed = text.rstrip().split("\t")
    for row in (text.split("\t"), tabbed, _WIDE_GAP.split(text.rstrip()), text.split()):
        if len(row) == width:
            return [column.strip() for column in row]
    return tabbed if len(tabbed) > 1 else text.split()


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
    layout = (
        ColumnOrder.named(declared[1].decode("utf-8", "replace").split())
        if declared
        else ColumnOrder()
    )
    return read_graphs(text, sentences(text), partial(_sentence, layout))


def _sentence(layout: ColumnOrder, source: bytes, line: int) -> Graph:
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


def _has_false_root(table: WordTable) -> bool:
    """Whether several words depend on 0, as CoNLL-X allows. UD's relation "root" does not."""
    if table.heads.count(0) < 2:
        return False
    roots = [word for word, head in enumerate(table.heads, 1) if head == 0]
    if any(table.relations[word - 1].strip() == _ROOT for word in roots):
        raise MalformedError(
            f"this sentence has {len(roots):,} roots: words {listed(list(map(str, roots)))}"
        )
    return True


FORMAT = Format(recognises, read, precedence=30, holds_dependencies=True)
