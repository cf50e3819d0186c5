"""A widget that paints only its visible lines, and sends only those that changed."""

from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from treereview.tui.look import Look


class Canvas(Widget):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look = look
        self._strips: list[Strip] = []
        self._painted_size = self.size

    def paint(self) -> list[Strip]:
        """Every line of the widget, at its full width."""
        raise NotImplementedError

    def redraw(self) -> None:
        if not (self.display and self.size.area):
            self._painted_size = Size()  # It is painted afresh when it comes back into sight.
            return
        old = self._strips
        self._strips, self._painted_size = self.paint(), self.size
        changed = [y for y, strip in enumerate(self._strips) if y >= len(old) or strip != old[y]]
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._painted_size != self.size:
            self._strips, self._painted_size = self.paint(), self.size
        blank = Strip.blank(self.size.width)
        strips = (self._strips[y] if y < len(self._strips) else blank for y in crop.line_range)
        return [strip.crop(crop.x, crop.right) for strip in strips]
