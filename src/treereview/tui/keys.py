"""The key table. The footer, the help screen and the command palette are all made from it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Action:
    name: str
    keys: tuple[str, ...]
    """Characters, or Textual's names for other keys."""
    description: str


GROUPS = {
    "Judge": (
        Action("error", ("e", "1"), "Judge the rule an error"),
        Action("ungrammatical", ("g", "2"), "Judge the rule ungrammatical"),
        Action("unclear", ("u", "3"), "Judge the rule unclear"),
        Action("correct", ("c", "4"), "Judge the rule correct"),
        Action("error_here", ("E",), "Judge only this occurrence an error"),
        Action("ungrammatical_here", ("G",), "Judge only this occurrence ungrammatical"),
        Action("unclear_here", ("U",), "Judge only this occurrence unclear"),
        Action("correct_here", ("C",), "Judge only this occurrence correct"),
        Action("accept", ("a",), "Accept the repair: this occurrence is an error"),
        Action("clear", ("x",), "Clear the verdict"),
        Action("clear_here", ("X",), "Clear the verdict on this occurrence"),
        Action("note", ("n",), "Write a note on the rule"),
        Action("note_here", ("N",), "Write a note on this occurrence"),
        Action("undo", ("z",), "Undo"),
        Action("redo", ("Z",), "Redo"),
    ),
    "Move": (
        Action("down", ("j", "down"), "Down in the focused pane"),
        Action("up", ("k", "up"), "Up in the focused pane"),
        Action("right", ("l", "right"), "Next occurrence or example, or scroll right"),
        Action("left", ("h", "left"), "Previous occurrence or example, or scroll left"),
        Action("page_down", ("pagedown",), "A page down"),
        Action("page_up", ("pageup",), "A page up"),
        Action("first", ("home",), "To the top"),
        Action("last", ("end",), "To the bottom"),
        Action("next_unjudged", (" ",), "To the next unjudged rule"),
        Action("next_occurrence", ("]",), "Next occurrence"),
        Action("previous_occurrence", ("[",), "Previous occurrence"),
        Action("next_pane", ("tab",), "Next pane"),
        Action("previous_pane", ("shift+tab",), "Previous pane"),
        Action("open", ("enter",), "Compare with similar rules; there, open the row"),
        Action("back", ("backspace",), "Come back from a similar rule"),
        Action("leave", ("escape",), "Back to the list of rules, or end the filter"),
    ),
    "Look": (
        Action("unfold", ("+", "="), "Show more of the tree"),
        Action("fold", ("-",), "Show less of the tree"),
        Action("view", ("v",), "Diagram, outline or source text"),
        Action("full_screen", ("f",), "This pane full screen"),
        Action("filter", ("/",), "Filter the rules"),
        Action("search", ("F", "ctrl+f"), "Search the treebank for words or a tree pattern"),
        Action("sort", ("s",), "Sort by another score"),
        Action("suspicion", ("S",), "Sort by suspicion (likeliest errors first), or back"),
        Action("repairs", ("r",), "Show the suggested repairs, before and after"),
    ),
    "Files": (
        Action("edit", ("o",), "Open the tree in your editor"),
        Action("summary", ("i",), "Show the verdicts so far, and the fixed errors"),
        Action("sample", ("B",), "Draw a blind sample into a new file"),
        Action("skipped", ("d",), "List the damaged trees that were skipped"),
        Action("reload", ("ctrl+r",), "Read the treebank again"),
        Action("save_as", ("w",), "Save the verdicts to another file"),
        Action("help", ("?", "f1"), "Help"),
        Action("palette", ("ctrl+p", ":"), "Find a command by name"),
        Action("quit", ("q", "ctrl+q", "ctrl+c"), "Quit"),
    ),
}
ACTIONS = {action.name: action for group in GROUPS.values() for action in group}

_SPELLINGS = {" ": "Space", "pagedown": "PgDn", "pageup": "PgUp", "escape": "Esc"}
# Ctrl with H, I, J or M is what a terminal sends for Backspace, Tab or Enter.
_NAMED_KEY = re.compile(
    r" |enter|escape|backspace|insert|delete|(shift\+)?tab|f[1-9]|f1[0-2]|ctrl\+[a-gk-ln-z]"
    r"|(ctrl\+|shift\+)?(up|down|left|right|home|end|pageup|pagedown)"
)
FIXED = ("up", "down", "enter", "escape", "ctrl+c")
"""Menus and prompts rely on these, so they keep their meanings whatever the settings say."""


def spell(key: str) -> str:
    """A key as it is written on a keyboard."""
    return _SPELLINGS.get(key, key if len(key) == 1 else key.title())


def key_named(spelling: str) -> str | None:
    """The key that a user means, if terminals can send it.

    >>> key_named("E"), key_named("Space"), key_named("Ctrl+E"), key_named("ctrl+m")
    ('E', ' ', 'ctrl+e', None)
    """
    if len(spelling) == 1:
        return spelling if spelling.isprintable() else None
    *modifiers, last = spelling.lower().split("+")
    last = {name.lower(): key for key, name in _SPELLINGS.items()}.get(last, last)
    key = "+".join([*modifiers, last])
    return key if _NAMED_KEY.fullmatch(key) else None


class Keymap:
    """`chosen` replaces the keys of some actions, apart from those that are fixed."""

    def __init__(self, chosen: Mapping[str, tuple[str, ...]] | None = None) -> None:
        self.keys = {name: action.keys for name, action in ACTIONS.items()}
        for name, keys in (chosen or {}).items():
            fixed = [key for key in self.keys[name] if key in FIXED]
            # Hints name an action's first key, and Esc is the one that stops slow work.
            ordered = [*fixed, *keys] if "escape" in fixed else [*keys, *fixed]
            self.keys[name] = tuple(dict.fromkeys(ordered))
        self._actions = {key: name for name, keys in self.keys.items() for key in keys}

    def action(self, key: str) -> str | None:
        return self._actions.get(key)

    def first(self, action: str) -> str:
        return spell(self.keys[action][0])

    def all(self, action: str) -> str:
        return " ".join(map(spell, self.keys[action]))
