"""A pane of three columns over any number of items."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from rich.cells import cell_len

from hstui.dashboard.panel import Row, Scroller, fit, pad
from hstui.pictures.breakdown import Cells

Item = TypeVar("Item")


class Columns(Scroller, Generic[Item]):
    """The keys move a cursor, which shows while it has the focus."""

    def __init__(self, title: str, headings: Cells, *, numeric: bool, paired: bool = False) -> None:
        """Figures that are `numeric` stand at the right. If `paired`, two columns hold the like."""
        super().__init__(id=headings[0])
        self.border_title = title
        self._headings = headings
        self._numeric, self._paired = numeric, paired
        self._items: Sequence[Item] = ()
        self._cells: Callable[[Item], Cells] = lambda _: headings
        self._top = self._cursor = 0

    @property
    def chosen(self) -> Item | None:
        """The item under the cursor."""
        return self._items[self._cursor] if self._items else None

    def show(self, items: Sequence[Item], cells: Callable[[Item], Cells]) -> None:
        self._items, self._cells = items, cells
        self.action_move(0)

    def action_move(self, rows: int) -> None:
        self._cursor = max(min(self._cursor + rows, len(self._items) - 1), 0)
        self.redraw()

    def watch_has_focus(self, has_focus: bool) -> None:
        super().watch_has_focus(has_focus)
        self.redraw()

    def draw(self, width: int, height: int) -> list[Row]:
        total, room = len(self._items), height - 1  # the headings take a row
        self._top = max(min(self._top, self._cursor), self._cursor - room + 1)
        self._top = top = max(min(self._top, total - room), 0)
        shown = [self._cells(item) for item in self._items[top : top + room]]
        self.caption(f"{top + 1:,}-{top + len(shown):,} of {total:,}" if shown else "none")
        rows = self._aligned([self._headings, *shown], width)
        if self.has_focus and shown:
            place = self._cursor - top + 1
            rows[place] = [(text, "cursor") for text, _ in rows[place]]
        return rows

    def _aligned(self, table: list[Cells], width: int) -> list[Row]:
        first, second, third = (max(map(cell_len, column)) for column in zip(*table, strict=True))
        third = min(third, width // 3 if self._paired else width // 4)
        second = min(second, width - third - 8 if self._numeric else width // 3)
        room = max(width - second - third - 4, 1)
        first = room if self._numeric else min(first, room)
        rows: list[Row] = []
        for place, (name, value, note) in enumerate(table):
            marked = "changed" if note and not self._numeric else "plain"
            inks = (
                (marked, "strong", "strong" if self._paired else "muted")
                if place
                else ("muted",) * 3
            )
            if self._numeric:
                value, note = fit(value, second).rjust(second), fit(note, third).rjust(third)
            cells = (fit(name, first), pad(value, second) + "  ", fit(note, third))
            rows.append(list(zip(cells, inks, strict=True)))
            rows[-1].insert(1, (" " * (first + 2 - cell_len(cells[0])), "plain"))
        return rows
