"""The look of each role, in the terminal's own 16 colours, so that it suits any background.

Colour is never the only signal: each role that matters has a mark or a weight as well.
"""

from rich.style import Style

from treereview.render.lines import Role

STYLES = {
    Role.PLAIN: Style(),
    Role.FAINT: Style(dim=True),
    Role.HEADING: Style(bold=True),
    Role.LABEL: Style(),
    Role.WORD: Style(),
    Role.BRANCH: Style(dim=True),
    Role.RULE_LABEL: Style(color="magenta", bold=True),
    Role.RULE_WORD: Style(bold=True),
    Role.RULE_BRANCH: Style(color="magenta"),
    Role.INSERTED: Style(color="green", bold=True),
    Role.DELETED: Style(color="red"),
    Role.ERROR: Style(color="red", bold=True),
    Role.UNGRAMMATICAL: Style(color="magenta", bold=True),
    Role.UNCLEAR: Style(color="cyan", bold=True),
    Role.CORRECT: Style(color="green", bold=True),
    Role.KEY: Style(color="cyan", bold=True),
    Role.ALERT: Style(color="red", bold=True, reverse=True),
}
