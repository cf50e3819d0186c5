"""The damaged trees with their source text, and the files that were passed over."""

from collections.abc import Callable

from treereview.errors import TreebankError
from treereview.render.lines import Drawing, Line, Role, Span, safe, wrap
from treereview.render.occurrence import source_text
from treereview.review.review import Review
from treereview.treebank.treebank import Treebank
from treereview.tui.screens.browser import Listing
from treereview.tui.screens.keyed import KeyedScreen, Shortcut
from treereview.tui.widgets.pane import Content
from treereview.tui.widgets.window import Window
from treereview.wording import counted

_MOST_BYTES = 20_000


class Skipped(Listing):
    """`edit` is given a file's number and a line."""

    nothing = "No tree was skipped, and no file was passed over."

    def __init__(self, review: Review, edit: Callable[[int, int], None]) -> None:
        self._review, self._edit = review, edit

    @property
    def _treebank(self) -> Treebank:
        return self._review.table.treebank

    def __len__(self) -> int:
        return len(self._treebank.damage) + len(self._treebank.passed_over)

    def title(self) -> Line:
        trees, files = len(self._treebank.damage), len(self._treebank.passed_over)
        facts = counted(trees, "damaged tree") + f", {counted(files, 'other file')}" * bool(files)
        return [Span("Skipped", Role.HEADING), Span(f"  {facts}")]

    def _said(self, item: int) -> tuple[str, str]:
        """Where, and why."""
        treebank = self._treebank
        if item < len(treebank.damage):
            file, damage = treebank.damage[item]
            return safe(f"{treebank.files[file].name}:{damage.line}"), safe(damage.message)
        passed = treebank.passed_over[item - len(treebank.damage)]
        return safe(passed.name), safe(f"passed over: {passed.reason}")

    def line(self, item: int, width: int) -> Line:
        place, cause = self._said(item)
        return [Span(f"{place}  ", Role.HEADING), Span(cause)]

    def detail(self, item: int, window: Window, size: tuple[int, int]) -> Content:
        place, cause = self._said(item)
        lines: list[Line] = []
        if item < len(self._treebank.damage):
            file, damage = self._treebank.damage[item]
            try:
                text = self._treebank.source(
                    file, damage.start, min(damage.end, damage.start + _MOST_BYTES)
                )
                lines = source_text(text, damage.line, size[0]).lines
            except TreebankError as error:
                lines = wrap([Span(safe(str(error)))], size[0])
        above = wrap([Span(cause, Role.ERROR)], size[0])
        shown = window.show(place, above, Drawing(lines, (0, 0), True), size, centred=False)
        return Content([Span(place, Role.HEADING)], shown)

    def shortcuts(self, screen: KeyedScreen, item: int) -> list[Shortcut]:
        def edit() -> None:
            if item < len(self._treebank.damage):
                file, damage = self._treebank.damage[item]
                self._edit(file, damage.line)

        return [
            Shortcut(screen.keys_of("edit", "open"), edit, "open in your editor"),
            Shortcut(screen.keys_of("skipped"), screen.close),
        ]
