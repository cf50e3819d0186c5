"""TIGER-XML, after chapter V of the TIGERSearch manual.

An <s> lists its words as <t> and its phrases as <nt>. A phrase names its daughters in <edge>
elements. Secondary edges are no part of the tree.
"""

from treereview.treebank.formats.entries import Entries, Entry
from treereview.treebank.formats.format import Extract, Format
from treereview.treebank.formats.graphs import Graph, MalformedError
from treereview.treebank.formats.layout import NO_MOTHER
from treereview.treebank.formats.xml_sentences import (
    XML_DECLARATION,
    Attributes,
    Tags,
    element_reader,
    escaped,
    first_of,
    has_element,
    located_tags,
    place_of,
    slot_of,
)

_TAG_NAMES = ("pos", "tag", "pt", "postag")
_VIRTUAL_ROOT = "VROOT"
"""Converters add it over punctuation and other nodes that the annotators left unattached."""


def recognises(text: bytes) -> bool:
    return has_element(text, b"terminals") and has_element(text, b"t")


def _sentence(tags: Tags) -> Graph:
    terminals, phrases, edges = _parts(tags)
    ids = [first_of(node, "id", "xml:id") for node in (*terminals, *phrases)]
    number = {name: place for place, name in enumerate(ids)}
    if len(number) < len(ids):
        twice = next(name for place, name in enumerate(ids) if number[name] != place)
        raise MalformedError(f'two nodes of this sentence have the id "{twice}"')
    categories = [first_of(terminal, *_TAG_NAMES) for terminal in terminals]
    categories += [first_of(phrase, "cat") for phrase in phrases]
    words = [first_of(terminal, "word", "form") for terminal in terminals]
    if "" in categories:
        place = categories.index("")
        lacking = "pos" if place < len(terminals) else "cat"
        raise MalformedError(f'node {ids[place]} of this sentence has no "{lacking}"')

    nodes = [(category, "", NO_MOTHER) for category in categories]
    for phrase, edge in edges:
        target = first_of(edge, "idref")
        if (daughter := number.get(target)) is None:
            raise MalformedError(f'an edge points to "{target}", which is not in this sentence')
        category, _, mother = nodes[daughter]
        if mother != NO_MOTHER:
            raise MalformedError(f"node {target} of this sentence has two mothers")
        nodes[daughter] = category, first_of(edge, "label"), len(terminals) + phrase
    return Graph.with_edges(
        first_of(tags[0][1] or {}, "id", "xml:id"), words, nodes, ids[len(words) :]
    )


def _parts(tags: Tags) -> tuple[list[Attributes], list[Attributes], list[tuple[int, Attributes]]]:
    """The terminals, the phrases, and the edges, each after the number of its phrase."""
    terminals: list[Attributes] = []
    phrases: list[Attributes] = []
    edges: list[tuple[int, Attributes]] = []
    in_phrase = False
    for name, attributes in tags:
        if name == "nt":
            in_phrase = attributes is not None and attributes.get("cat") != _VIRTUAL_ROOT
        if attributes is None:
            continue
        if name == "t":
            terminals.append(attributes)
        elif name == "nt" and in_phrase:
            phrases.append(attributes)
        elif name == "edge" and in_phrase:
            edges.append((len(phrases) - 1, attributes))
    return terminals, phrases, edges


def _entries(source: bytes) -> tuple[Graph, list[Entry]]:
    """The edge to a node is written in its mother."""
    tags = located_tags(source)
    terminals, phrases, edges = _parts(tags)
    edge_to = {first_of(edge, "idref"): edge for _, edge in edges}

    def entry(node: Attributes, *names: str) -> Entry:
        edge = edge_to.get(first_of(node, "id", "xml:id"))
        return Entry(
            place_of(node), slot_of(node, *names), slot_of(edge, "label") if edge else None
        )

    entries = [entry(terminal, *_TAG_NAMES) for terminal in terminals]
    return _sentence(tags), entries + [entry(phrase, "cat") for phrase in phrases]


def _as_file(extract: Extract) -> str:
    body = "".join(extract.texts)
    return f'{XML_DECLARATION}<corpus id="export">\n<body>\n{body}</body>\n</corpus>\n'


_ENTRIES = Entries("TIGER-XML", _entries, escaped)
_READER = element_reader("s", _sentence)
FORMAT = Format(
    recognises,
    _READER.read,
    read_together=_READER.read_together,
    precedence=50,
    marks=_ENTRIES.marks,
    as_file=_as_file,
    writer=_ENTRIES.writer,
)
