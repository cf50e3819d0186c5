"""Read config.toml, so that every mistake in it is an error that names its key."""

import argparse
import os
from pathlib import Path

from rich.errors import StyleSyntaxError
from rich.style import Style

from treereview.cli import arguments
from treereview.cli.parser import options_in
from treereview.cli.settings import VARIABLE, Settings
from treereview.errors import TreereviewError
from treereview.render.lines import Role
from treereview.render.theme import THEMES, Theme
from treereview.schemes.scheme_files import BUILT_IN
from treereview.schemes.toml_table import TomlTable, saved_text
from treereview.tui.keys import ACTIONS, FIXED, Keymap, key_named, spell
from treereview.wording import listed

DEFAULTS = {
    "score": '"suspicion"',
    "labels": '"function"',
    "empties": '"drop"',
    "scheme": '"my-scheme.toml"',
    "annotator": '"a"',
    "ascii": "true",
    "no-cache": "true",
}
"""The options that can have a default, each with an example.

The others describe one treebank, and as defaults would have other treebanks misread or refused.
"""


def shared_options() -> dict[str, argparse.Action]:
    """By their long names, without the dashes."""
    parser = arguments.Parser(add_help=False)
    arguments.add_shared(parser)
    arguments.add_ascii(parser)
    return {option.option_strings[-1].removeprefix("--"): option for option in options_in(parser)}


def read_settings_file(path: Path) -> Settings:
    text = saved_text(str(path), TreereviewError, f"there is no such file, and {VARIABLE} names it")
    top = TomlTable.parse(text, str(path), "the settings", TreereviewError)
    settings = Settings(
        _keys(top.table("keys")), _theme(top), _defaults(top.table("defaults"), path.parent)
    )
    top.refuse_unknown_keys()
    return settings


def _keys(table: TomlTable) -> dict[str, tuple[str, ...]]:
    _refuse_unknown(table, list(ACTIONS))
    chosen = {action: _keys_of(table, action) for action in table.values}
    in_force = Keymap(chosen).keys
    for action, keys in chosen.items():
        for key in keys:
            for other in (name for name in ACTIONS if name != action and key in in_force[name]):
                is_fixed = key in FIXED
                raise table.error(
                    action,
                    f'has "{spell(key)}", which is {"always" if is_fixed else "also"} a key of '
                    + (other if is_fixed else f"{other}; give one of the two another key"),
                )
    return chosen


def _keys_of(table: TomlTable, action: str) -> tuple[str, ...]:
    value = table.values[action]
    spellings = [value] if isinstance(value, str) else value
    if not (isinstance(spellings, list) and {type(item) for item in spellings} == {str}):
        raise table.error(action, 'must be a key or several in quotes, like "e" or ["e", "F2"]')
    keys = []
    for spelling in spellings:
        if (key := key_named(spelling)) is None:
            raise table.error(
                action,
                f'has "{spelling}", which is not a key that terminals tell apart; '
                'use one character, or a name like "Space", "Tab", "F2", "PgDn" or "Ctrl+E"',
            )
        keys.append(key)
    return tuple(keys)


def _theme(top: TomlTable) -> Theme:
    name = top.value("theme", "terminal", "text in quotes")
    _refuse_other_values(top, "theme", name, list(THEMES))
    table, roles = top.table("styles"), {role.name.lower(): role for role in Role}
    _refuse_unknown(table, list(roles))
    return THEMES[name].with_styles({roles[key]: _style(table, key) for key in table.values})


def _style(table: TomlTable, key: str) -> Style:
    expected = 'a style in quotes, like "bold blue" or "#005f87 underline"'
    try:
        return Style.parse(table.value(key, "", expected))
    except StyleSyntaxError:
        raise table.error(key, f"must be {expected}") from None


def _defaults(table: TomlTable, folder: Path) -> dict[str, str | bool]:
    options = shared_options()
    for key in table.values:
        if key in options and key not in DEFAULTS:
            raise table.error(
                key, f"would not suit every treebank; give --{key} where it is needed"
            )
    _refuse_unknown(table, list(DEFAULTS))
    defaults: dict[str, str | bool] = {}
    for key in table.values:
        option = options[key]
        if option.nargs == 0:
            value = table.value(key, False, "true or false")
        else:
            value = table.value(key, "", "text in quotes")
        if option.choices:
            _refuse_other_values(table, key, value, list(option.choices))
        if value:
            defaults[option.dest] = _scheme(table, value, folder) if key == "scheme" else value
    return defaults


def _scheme(table: TomlTable, name: str, folder: Path) -> str:
    if name in BUILT_IN:
        return name
    path = folder.absolute() / os.path.expanduser(name)  # noqa: PTH111 (Path's can raise)
    if not os.path.isfile(path):  # noqa: PTH113
        raise table.error("scheme", f"is none of {', '.join(BUILT_IN)}, and {path} is not a file")
    return str(path)


def _refuse_unknown(table: TomlTable, known: list[str]) -> None:
    if "theme" in table.values:
        raise table.error("theme", "belongs at the top of the file, above any [heading]")
    table.known.extend(known)
    table.refuse_unknown_keys()


def _refuse_other_values(table: TomlTable, key: str, value: str, choices: list[str]) -> None:
    if value not in choices:
        raise table.error(key, f'is "{value}", but must be {listed(choices, len(choices), "or")}')
