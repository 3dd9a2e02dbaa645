"""The base of every panel: rows of text, of which only those that changed are drawn again."""

from collections.abc import Sequence
from itertools import groupby, zip_longest
from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from hstui.dashboard.themes import ink_style

Span = tuple[str, str]
"""Text, which is never read as markup, and its ink: a name from `themes.py`."""
Row = list[Span]


class Panel(Widget):
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._rows: list[Row] = []
        self._inks: dict[str, Style] = {}

    def draw(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError

    def redraw(self) -> None:
        width, height = self.size
        before, self._rows = self._rows, self.draw(width, height) if width and height else []
        blank: Row = []
        for y, (old, new) in enumerate(zip_longest(before, self._rows, fillvalue=blank)):
            if old != new:
                self.refresh(Region(0, y, width, 1))

    def caption(self, text: str) -> None:
        """Set the words on the lower border. They are ours: never pass a file's text."""
        if text != (self.border_subtitle or ""):
            self.border_subtitle = text

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._inks.clear()

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        row = self._rows[y] if y < len(self._rows) else []
        strip = Strip([Segment(text, self._ink(ink)) for text, ink in row])
        return strip.adjust_cell_length(self.size.width, self._ink("plain"))

    def _ink(self, name: str) -> Style:
        if name not in self._inks:
            self._inks[name] = ink_style(name, self)
        return self._inks[name]


class Scroller(Panel, can_focus=True):
    """A panel over more rows than it can show."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False),
        Binding("down,j", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", f"move({-(10**12)})", show=False),
        Binding("end", f"move({10**12})", show=False),
    ]

    def action_move(self, rows: int) -> None:
        raise NotImplementedError

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(self.size.height - 1, 1))

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_move(-2)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_move(2)


def length(row: Row) -> int:
    return sum(cell_len(text) for text, _ in row)


def spread(left: Row, right: Row, width: int) -> Row:
    """One row, with `right` against the right edge."""
    return [*left, (" " * max(width - length(left) - length(right), 0), "plain"), *right]


def fit(text: str, width: int) -> str:
    """`text`, cut with an ellipsis if it is too wide."""
    if cell_len(text) <= width:
        return text
    return set_cell_size(text, width - 1) + "…" if width > 0 else ""


def pad(text: str, width: int) -> str:
    return set_cell_size(fit(text, width), width)


def merged(cells: Sequence[Span]) -> Row:
    return [("".join(c for c, _ in run), ink) for ink, run in groupby(cells, lambda c: c[1])]
