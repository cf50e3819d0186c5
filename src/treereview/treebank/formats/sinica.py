"""The Sinica Treebank, which has a tree on each line.

    #7:7.[0] S(agent:NP(Head:Nab:word)|Head:VA4:word)#mark(PERIODCATEGORY)

A node's role is the edge above it. The mark that ends the sentence stands outside the tree.
"""

import re

from treereview.treebank.formats.entries import Entries, Entry, Slot
from treereview.treebank.formats.format import Format
from treereview.treebank.formats.graphs import Graph, GraphReader, MalformedError
from treereview.treebank.formats.nesting import Nesting

_HEAD_BYTES = 1 << 12
_NAME = re.compile(rb"[ \t]*(?:#(\d\S*)[ \t]+)?")
_FIRST_TREE = re.compile(_NAME.pattern + rb"[^\s(|]+\((?:\w+:[^\s(|:]+\()*\w+:[^\s(|:]+:")
_TREE_LINE = re.compile(rb"^[ \t]*(?:#\d+:|(?:#\d\S*[ \t]+)?[^\s#].*[(|]\w+:).*", re.MULTILINE)
_FINAL_MARK = re.compile(rb"(?<=\))[ \t]*#|#[^#():|]*\([A-Z]+\)\s*$")
_TOKEN = re.compile(rb"([^\s()|][^()|]*)?\(|\)|[^\s()|](?:[^()|]*[^\s()|])?")
_PHRASE = re.compile(rb"(?:(.*):)?([^:]+)")
_LEAF = re.compile(rb"(.*):([A-Za-z][^:]*):(.*)")
"""A word may have several roles, or hold a colon."""


def recognises(text: bytes) -> bool:
    lines = text[:_HEAD_BYTES].split(b"\n", 5)[:5]
    return any(b":" in line and _FIRST_TREE.match(line) for line in lines)


def _nested(source: bytes) -> tuple[Nesting, str]:
    """The tree and its name."""
    name, mark, nesting = _NAME.match(source), _FINAL_MARK.search(source), Nesting()
    assert name
    tokens = list(_TOKEN.finditer(source, name.end(), mark.start() if mark else len(source)))
    if not tokens:
        raise MalformedError("this line has a sentence's number and no tree")
    for token in tokens:
        if token[0] == b")":
            nesting.close()
        elif token[0].endswith(b"("):
            if not (phrase := _PHRASE.fullmatch(source, token.start(), token.end() - 1)):
                raise MalformedError("a phrase of this tree has no category")
            nesting.open(*_node(phrase))
        elif leaf := _LEAF.fullmatch(source, *token.span()):
            nesting.add(leaf[3].strip(), *_node(leaf))
        else:
            written = token[0].decode(errors="replace")[:40]
            raise MalformedError(f'"{written}" in this tree is not a role, a tag and a word')
    return nesting, (name[1] or b"").decode(errors="replace")


def _node(found: re.Match[bytes]) -> tuple[bytes, Entry]:
    """The groups are the role, if there is one, and the category."""
    place, category = range(*found.span()), range(*found.span(2))
    role = Slot(range(*found.span(1))) if found[1] else None
    edge = b"" if found[1] in (None, b"--") else found[1]
    return found[2] + b"\t" + edge, Entry(place, Slot(category), role)


def _sentence(source: bytes, _line: int) -> Graph:
    nesting, name = _nested(source)
    return nesting.graph(name)


_ENTRIES = Entries("the Sinica format", lambda source: _nested(source)[0].located())
_READER = GraphReader(lambda text: (line.span() for line in _TREE_LINE.finditer(text)), _sentence)
FORMAT = Format(
    recognises,
    _READER.read,
    precedence=22,
    read_together=_READER.read_together,
    marks=_ENTRIES.marks,
    writer=_ENTRIES.writer,
)
