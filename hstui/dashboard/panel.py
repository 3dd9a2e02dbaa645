"""The base of every panel: rows of text, of which only the cells that changed are sent."""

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

Span = tuple[str, str]
"""Text, which is never read as markup, and its ink: a class `ink--NAME` in the stylesheet."""
Row = list[Span]

_INKS = (
    "plain strong muted faint key lower upper gap good warning sat hitting search "
    "badge-live badge-held badge-good badge-bad"
)


class Panel(Widget):
    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"ink--{ink}" for ink in _INKS.split()}

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._rows: list[Row] = []

    def draw(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError

    def redraw(self) -> None:
        width, height = self.size
        before, self._rows = self._rows, self.draw(width, height) if width and height else []
        blank: Row = []
        for y, (old, new) in enumerate(zip_longest(before, self._rows, fillvalue=blank)):
            if old != new:
                self.refresh(*(Region(x, y, size, 1) for x, size in _changes(old, new, width)))

    def caption(self, text: str) -> None:
        """Set the words on the lower border. They are ours: never pass a file's text."""
        if text != (self.border_subtitle or ""):
            self.border_subtitle = text

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        row = self._rows[y] if y < len(self._rows) else []
        strip = Strip([Segment(text, self._ink(ink)) for text, ink in row])
        return strip.adjust_cell_length(self.size.width, self._ink("plain"))

    def _ink(self, name: str) -> Style:
        return self.get_component_rich_style(f"ink--{name}")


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


def _changes(old: Row, new: Row, width: int) -> list[tuple[int, int]]:
    """The start and size of each stretch of cells that differs."""
    if any(cell_len(text) != len(text) for text, _ in (*old, *new)):
        return [(0, width)]
    cells = ([(char, ink) for text, ink in row for char in text] for row in (old, new))
    changed = [x for x, (before, now) in enumerate(zip_longest(*cells)) if before != now]
    stretches: list[tuple[int, int]] = []
    for x in changed:
        near = stretches and x - sum(stretches[-1]) < 20  # a jump of the cursor costs as much
        start = stretches.pop()[0] if near else x
        stretches.append((start, x + 1 - start))
    return stretches
