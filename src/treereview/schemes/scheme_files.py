"""Scheme files: the built-in ones and the user's own."""

from pathlib import Path
from typing import TypeVar

from treereview.errors import SchemeError
from treereview.schemes.constraints import read_constraints
from treereview.schemes.scheme import Detection, Empties, Scheme
from treereview.schemes.toml_table import TomlTable, saved_text
from treereview.treebank.dialect import Directions

T = TypeVar("T")

DETECTABLE = ("penn", "penn-historical", "negra", "ud", "generic")
"""In the order in which they are tried. The last fits any treebank."""
BUILT_IN = (*DETECTABLE, "dickinson-2006")
"""Each is a TOML file beside this one."""


def built_in_text(name: str) -> str:
    return Path(__file__).with_name(f"{name}.toml").read_text("utf-8")


def load_scheme(name_or_path: str) -> Scheme:
    if name_or_path in BUILT_IN:
        return parse_scheme(built_in_text(name_or_path), name_or_path)
    missing = f"there is no such scheme file; the built-in schemes are {', '.join(BUILT_IN)}"
    return parse_scheme(saved_text(name_or_path, SchemeError, missing), name_or_path)


def parse_scheme(text: str, origin: str) -> Scheme:
    top = TomlTable.parse(text, origin, "a scheme", SchemeError)
    detect, empty, classes = top.table("detect"), top.table("empty"), top.table("classes")
    scheme = Scheme(
        name=top.value("name", Path(origin).stem, "text in quotes"),
        learn=top.value("learn", False, "true or false"),
        detection=Detection(*map(detect.texts, ("needs", "phrases", "tags", "relations"))),
        empties=Empties(empty.texts("tags"), empty.patterns("words"), empty.texts("except_tags")),
        non_essential=classes.texts("non_essential"),
        head_equivalent=classes.table("head_equivalent").groups(),
        heads=top.table("heads").lists(),
        precedence=top.table("precedence").orders(),
        constraints=read_constraints(top.table("constraints")),
        directions=_directions(top.table("read")),
    )
    for table in (top, detect, empty, classes):
        table.refuse_unknown_keys()
    return scheme


def _directions(table: TomlTable) -> Directions:
    """A key that is left out leaves its matter to detection."""

    def signs(key: str) -> str:
        marks = table.texts(key)
        if wrong := [mark for mark in marks if len(mark) != 1]:
            raise table.error(key, f'has "{wrong[0]}", which is not one sign, like "^"')
        return "".join(marks)

    def given(key: str, value: T) -> T | None:
        return value if key in table.values else None

    directions = Directions(
        given("function_marks", signs("function_marks")),
        given("detail_marks", signs("detail_marks")),
        given("categorial", table.value("categorial", False, "true or false")),
        given("lemma_mark", table.value("lemma_mark", "", "text in quotes")),
        given("word_key", table.value("word_key", "", "text in quotes")),
        given("not_syntax", table.patterns("not_syntax")),
        given("wrappers", table.patterns("wrappers")),
    )
    table.refuse_unknown_keys()
    return directions
