"""A model as a TOML file, checked against the grammar that it is for."""

import re

from treereview.grammar.learning.categories import (
    Category,
    GrammarError,
    Structure,
    name_of,
    read_structure,
)
from treereview.grammar.learning.fcfg import Fcfg
from treereview.grammar.learning.model import (
    DEFAULT_FLOOR,
    DEFAULT_THRESHOLD,
    Model,
    Pattern,
    Precedence,
)
from treereview.schemes.toml_table import TomlTable, saved_text


def read_model(path: str, grammar: Fcfg) -> Model:
    return parse_model(saved_text(path, GrammarError, "there is no such model file"), path, grammar)


def parse_model(text: str, origin: str, grammar: Fcfg) -> Model:
    top = TomlTable.parse(text, origin, "a model", GrammarError)
    reader = _Reader(grammar)
    projections, labels, types = top.table("projections"), top.table("labels"), top.table("types")
    orders, statistics = top.table("precedence"), top.table("statistics")
    model = Model(
        [
            (reader.pattern(projections, k, k), reader.mothers(projections, k))
            for k in projections.values
        ],
        [
            (reader.pattern(labels, k, k), labels.value(k, "", "a label in quotes"))
            for k in labels.values
        ],
        top.texts("head_features"),
        tuple(reader.precedence(orders, name) for name in orders.values),
        [(reader.pattern(types, k, k), _types(types, k)) for k in types.values],
        _share(statistics, "floor", DEFAULT_FLOOR),
        _share(statistics, "threshold", DEFAULT_THRESHOLD),
    )
    top.refuse_unknown_keys()
    statistics.refuse_unknown_keys()
    if not model.projections:
        raise top.error("projections", "must say what at least one head projects to")
    for feature in model.head_features:
        reader.check_feature(top, "head_features", feature)
    for key, (_, mothers) in zip(projections.values, model.projections, strict=True):
        for mother in mothers:
            if not model.label(mother):
                raise projections.error(key, f'has "{mother.text}", which [labels] gives no label')
    return model


class _Reader:
    """Reads categories, and refuses a name or a feature that the grammar does not use."""

    def __init__(self, grammar: Fcfg) -> None:
        structures = [grammar.start, *grammar.structures()]
        self.names = {None, *map(name_of, structures)}
        self.features = {feature for structure in structures for feature in structure}

    def check_feature(self, table: TomlTable, key: str, feature: object) -> None:
        if isinstance(feature, str) and feature not in self.features:
            raise table.error(key, f'has the feature "{feature}", which is not in the grammar')

    def structure(self, table: TomlTable, key: str, text: str) -> Structure:
        try:
            structure = read_structure(text)
        except Exception:  # NLTK's readers raise many kinds.
            raise table.error(key, f'has "{text}", not a category like NP[NUM=sg]') from None
        if name_of(structure) not in self.names:
            raise table.error(key, f'has "{name_of(structure)}", which is not in the grammar')
        for feature in structure:
            self.check_feature(table, key, feature)
        return structure

    def pattern(self, table: TomlTable, key: str, text: str) -> Pattern:
        return Pattern(self.structure(table, key, text.removeprefix("~")), text.startswith("~"))

    def mothers(self, table: TomlTable, key: str) -> tuple[Category, ...]:
        return tuple(Category.of(self.structure(table, key, text)) for text in table.texts(key))

    def precedence(self, orders: TomlTable, name: str) -> Precedence:
        table = orders.table(name)
        first, second = (
            tuple(self.pattern(table, side, text) for text in table.texts(side))
            for side in ("first", "second")
        )
        table.refuse_unknown_keys()
        if not (first and second):
            raise orders.error(name, "needs a category in each of first and second")
        return Precedence(name, first, second)


def _types(table: TomlTable, key: str) -> tuple[str, ...]:
    texts = (table.values[key],) if isinstance(table.values[key], str) else table.texts(key)
    for text in texts:
        shape = "".join(re.sub(r"\w+", "t", text).split())
        while "<t,t>" in shape:
            shape = shape.replace("<t,t>", "t")
        if shape != "t":
            raise table.error(key, f'has "{text}", not a type like <<e,t>,t>')
    return tuple("".join(text.split()) for text in texts)


def _share(table: TomlTable, key: str, default: float) -> float:
    is_whole = type(table.values.get(key)) is int
    value = table.value(key, 0 if is_whole else default, "a number from 0 to 1")
    if not 0 <= value <= 1:
        raise table.error(key, "must be a number from 0 to 1")
    return float(value)
