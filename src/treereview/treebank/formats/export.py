"""The NeGra export format, versions 3 and 4.

Between #BOS and #EOS stands a line for each word, and then one for each phrase:

    word or #500   [lemma]   tag   morphology   edge   mother   [secondary edge   mother]...

Only version 4 has the lemma. A mother of 0 is the virtual root, and %% starts a comment.
"""

import re
from collections.abc import Sequence
from itertools import accumulate

from treereview.treebank.formats.entries import Entries, Entry, Slot
from treereview.treebank.formats.format import Format
from treereview.treebank.formats.graphs import Graph, GraphReader, MalformedError, between
from treereview.treebank.formats.layout import NO_MOTHER

_HEAD_BYTES = 1 << 16
_HEAD = re.compile(rb"^[ \t]*#(?:BOS[ \t]+\S|BOT[ \t]+[A-Z]|FORMAT[ \t]+[34]\b)", re.MULTILINE)
_MARKS = re.compile(rb"^[ \t]*#(?:(BOS)|EOS)(?!\S)[^\n]*", re.MULTILINE)
_COMMENT = re.compile(r"(?:^|\s)%%.*")
_PHRASE = re.compile(r"#[5-9]\d\d")
_COLUMNS = {3: 5, 4: 6}
"""For each version, the columns of a line before its secondary edges."""


def recognises(text: bytes) -> bool:
    head = text[:_HEAD_BYTES]
    return (b"#BO" in head or b"#FORMAT" in head) and _HEAD.search(head) is not None


def _sentence(source: bytes, first_line: int) -> Graph:
    return _graph(_lines(source), first_line)[0]


def _lines(source: bytes) -> list[str]:
    text = source.decode("utf-8", "replace")
    return [(_COMMENT.sub("", x) if "%%" in x else x).strip() for x in text.split("\n")]


def _graph(lines: list[str], first_line: int) -> tuple[Graph, list[int]]:
    """The sentence, and the line of each of its nodes."""
    opening = lines[0].split()
    if opening[:1] != ["#BOS"]:
        raise MalformedError("this sentence lacks its #BOS line")
    if lines[-1].split()[:1] != ["#EOS"]:
        raise MalformedError("this sentence lacks its #EOS line")
    rows = _rows({line: x for line, x in enumerate(lines[1:-1], first_line + 1) if x})

    phrases = _phrases(rows)
    leaves = sorted(rows.keys() - phrases)
    number = {"#0": NO_MOTHER}
    for place, line in enumerate(phrases, len(leaves)):
        if number.setdefault(rows[line][0], place) != place:
            raise MalformedError(f"line {line} is a second node {rows[line][0]} in this sentence")
    nodes = []
    for line in (*leaves, *phrases):
        _, category, edge, mother = rows[line]
        if mother not in number:
            raise MalformedError(f"the mother of line {line}, {mother}, is not in this sentence")
        nodes.append((category, edge, number[mother]))
    words, ids = ([rows[line][0] for line in some] for some in (leaves, phrases))
    return Graph.with_edges("".join(opening[1:2]), words, nodes, ids), leaves + phrases


def _phrases(rows: dict[int, tuple[str, str, str, str]]) -> list[int]:
    """The lines of the phrases. A word may look like one, as #750 does, but words come first."""
    pointed_to = {row[-1] for row in rows.values()} - {"#0"}
    ids = {
        n: row[0] for n, row in rows.items() if row[0] in pointed_to or _PHRASE.fullmatch(row[0])
    }
    last_word = max(rows.keys() - ids.keys(), default=0)
    last_with = {name: line for line, name in ids.items()}
    first_phrase = min((last_with[name] for name in pointed_to & last_with.keys()), default=None)

    def is_word(line: int) -> bool:
        name = ids[line]
        if line < last_word:
            return name not in pointed_to or last_with[name] != line
        # Phrases are numbered upwards, so a childless one is not above the first of the others.
        return first_phrase is None or (line < first_phrase and name > ids[first_phrase])

    return [line for line in ids if not is_word(line)]


def _rows(lines: dict[int, str]) -> dict[int, tuple[str, str, str, str]]:
    """For each line, its word or id, its category, its edge and its mother's id.

    The columns tell the version. #FORMAT is often missing, or wrong in files pasted together.
    """
    split = {line: _columns(text) for line, text in lines.items()}
    versions = [version for version, _ in split.values()]
    version = max(_COLUMNS, key=versions.count)
    rows = {}
    for line, (own, columns) in split.items():
        if own != version:
            raise MalformedError(
                f"line {line} does not have the columns word, {'lemma, ' * (version == 4)}tag, "
                "morphology, edge and mother's number"
            )
        tag, _, edge, mother = columns[_COLUMNS[version] - 4 : _COLUMNS[version]]
        rows[line] = columns[0], tag, edge, f"#{mother}"
    return rows


def _columns(text: str) -> tuple[int | None, list[str]]:
    """A line's version and columns. Where tabs part the columns, a word may hold spaces."""
    columns = text.split()
    if " " in text:
        tabbed = [column for column in map(str.strip, text.split("\t")) if column]
        if version := _version(tabbed):
            return version, tabbed
    return _version(columns), columns


def _version(columns: Sequence[str]) -> int | None:
    version = 3 if len(columns) % 2 else 4
    fits = len(columns) >= _COLUMNS[version] and columns[_COLUMNS[version] - 1].isdecimal()
    return version if fits else None


def _entries(source: bytes) -> tuple[Graph, list[Entry]]:
    lines = _lines(source)
    starts = [0, *accumulate(len(line) + 1 for line in source.split(b"\n"))]
    graph, order = _graph(lines, 0)
    return graph, [_entry(source, starts[line], lines[line]) for line in order]


def _entry(source: bytes, start: int, line: str) -> Entry:
    version, columns = _columns(line)
    assert version
    places = []
    for column in map(str.encode, columns):
        found = source.index(column, start)
        start = found + len(column)
        places.append(range(found, start))
    tag, _, edge, _ = places[_COLUMNS[version] - 4 : _COLUMNS[version]]
    return Entry(range(places[0].start, start), Slot(tag), Slot(edge))


_ENTRIES = Entries("NeGra export", _entries)
_READER = GraphReader(lambda text: between(text, _MARKS), _sentence)
FORMAT = Format(
    recognises,
    _READER.read,
    read_together=_READER.read_together,
    precedence=40,
    comment=rb"(?:^|\s)%%",
    marks=_ENTRIES.marks,
    writer=_ENTRIES.writer,
)
