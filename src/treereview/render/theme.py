"""The look of each role, in each theme.

Colour is never the only signal: each role that matters has a mark or a weight as well.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from rich.style import Style

from treereview.render.lines import Role

_STYLES = {
    Role.PLAIN: Style(),
    Role.FAINT: Style(dim=True),
    Role.HEADING: Style(bold=True),
    Role.LABEL: Style(),
    Role.WORD: Style(),
    Role.BRANCH: Style(dim=True),
    Role.RULE_LABEL: Style(color="magenta", bold=True),
    Role.RULE_WORD: Style(bold=True),
    Role.RULE_BRANCH: Style(color="magenta"),
    Role.POINTED: Style(bold=True, reverse=True),
    Role.INSERTED: Style(color="green", bold=True),
    Role.DELETED: Style(color="red"),
    Role.ERROR: Style(color="red", bold=True),
    Role.UNGRAMMATICAL: Style(color="magenta", bold=True),
    Role.UNCLEAR: Style(color="cyan", bold=True),
    Role.CORRECT: Style(color="green", bold=True),
    Role.KEY: Style(color="cyan", bold=True),
    Role.ALERT: Style(color="red", bold=True, reverse=True),
}
"""In the terminal's own 16 colours, so that they suit any background."""


@dataclass(frozen=True)
class Theme:
    styles: Mapping[Role, Style]
    page: tuple[str, str] | None = None
    """The colours of text and of the background, unless they are left to the terminal."""

    def style(self, role: Role) -> Style:
        if self.page is None:
            return self.styles[role]
        return Style(color=self.page[0], bgcolor=self.page[1]) + self.styles[role]

    def with_styles(self, styles: Mapping[Role, Style]) -> "Theme":
        return replace(self, styles={**self.styles, **styles})

    def without_colour(self) -> "Theme":
        if self.page:  # What it makes faint by colour has to be dimmed instead.
            return TERMINAL.without_colour()
        return Theme({role: style.without_color for role, style in self.styles.items()})


def _painted(text: str, background: str, faint: str, **colours: str) -> Theme:
    """Every colour is one of xterm's 256, with a contrast of at least 4.5 to 1 (WCAG 2, AA)."""

    def repainted(style: Style) -> Style:
        if style.dim:  # Terminals dim by amounts of their own.
            return Style(color=faint)
        return style + Style(color=colours[style.color.name]) if style.color else style

    return Theme({role: repainted(style) for role, style in _STYLES.items()}, (text, background))


TERMINAL = Theme(_STYLES)
THEMES = {
    "terminal": TERMINAL,
    "light": _painted(
        "#000000",
        "#ffffff",
        faint="#626262",
        red="#af0000",
        green="#005f00",
        magenta="#8700af",
        cyan="#005faf",
    ),
    "dark": _painted(
        "#e4e4e4",
        "#1c1c1c",
        faint="#9e9e9e",
        red="#ff8787",
        green="#87d787",
        magenta="#ff87ff",
        cyan="#5fd7ff",
    ),
    "mono": Theme(
        {role: style.without_color + Style(dim=False) for role, style in _STYLES.items()}
    ),
}
