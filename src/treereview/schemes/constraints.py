"""What the guidelines of a dependency scheme allow, as a value. `ud.toml` explains each part."""

from collections.abc import Mapping
from dataclasses import dataclass

from treereview.schemes.toml_table import TomlTable

Names = tuple[str, ...]


@dataclass(frozen=True)
class Nominal:
    tags: Names
    relations: Names
    unless_with: Names
    never_with: Names


@dataclass(frozen=True)
class Auxiliary:
    tags: Names
    governing: Names
    unless_with: Names
    aux: Names
    cop: Names


@dataclass(frozen=True)
class Constraints:
    tags: Names
    relations: Names
    left_to_right: Names
    unbroken: Names
    projective: Names
    closed_tags: Names
    closed_relations: Names
    deliberate: Names
    only_tags: Mapping[str, Names]
    never_tags: Mapping[str, Names]
    only_relations: Mapping[str, Names]
    only_dependents: Mapping[str, Names]
    possessive_dependents: Mapping[str, Names]
    only_one: Mapping[str, Names]
    promoted: Mapping[str, Names]
    nominal: Nominal
    auxiliary: Auxiliary


def read_constraints(table: TomlTable) -> Constraints | None:
    if not table.values:
        return None
    nominal, auxiliary = table.table("nominal"), table.table("auxiliary")
    constraints = Constraints(
        tags=table.texts("tags"),
        relations=table.texts("relations"),
        left_to_right=table.texts("left_to_right"),
        unbroken=table.texts("unbroken"),
        projective=table.texts("projective"),
        closed_tags=table.texts("closed_tags"),
        closed_relations=table.texts("closed_relations"),
        deliberate=table.texts("deliberate"),
        only_tags=table.table("only_tags").lists(),
        never_tags=table.table("never_tags").lists(),
        only_relations=table.table("only_relations").lists(),
        only_dependents=table.table("only_dependents").lists(),
        possessive_dependents=table.table("possessive_dependents").lists(),
        only_one=table.table("only_one").lists(),
        promoted=table.table("promoted").lists(),
        nominal=Nominal(*map(nominal.texts, ("tags", "relations", "unless_with", "never_with"))),
        auxiliary=Auxiliary(
            *map(auxiliary.texts, ("tags", "governing", "unless_with", "aux", "cop"))
        ),
    )
    for each in (table, nominal, auxiliary):
        each.refuse_unknown_keys()
    return constraints
