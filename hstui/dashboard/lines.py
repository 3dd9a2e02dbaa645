"""Step lines in character cells: in Braille dots, eight to a cell, or else in box drawing."""

from collections.abc import Sequence

from hstui.dashboard.panel import Span

_BITS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))  # by column, and by row from below
_BLANK = (" ", "plain")

Line = Sequence[int | None]
"""A height for each place across, where there is one."""


class Lines:
    """Places and heights count from the lower left corner, `across` and `up` to a cell."""

    def __init__(self, columns: int, rows: int, *, dots: bool) -> None:
        self.across, self.up = (2, 4) if dots else (1, 1)
        self.cells: list[list[Span]] = [[_BLANK] * columns for _ in range(rows)]
        self._dots: dict[tuple[int, int], int] = {}

    def fill(self, lower: Line, upper: Line) -> None:
        for x, (low, high) in enumerate(zip(lower, upper, strict=True)):
            if low is not None and high is not None:
                for y in range(low // self.up + 1, high // self.up):
                    self.cells[y][x // self.across] = ("·", "faint")

    def trace(self, line: Line, ink: str, *, broken: bool = False) -> None:
        for x, (before, y) in enumerate(zip([None, *line], line, strict=False)):
            if y is None:
                continue
            start = y if before is None else before
            for height in range(min(start, y), max(start, y) + 1):
                if self.up == 1:
                    self.cells[height][x] = _corner(start, y, height, broken), ink
                elif not (broken and (x + height) % 2):
                    self._dot(x, height, ink)

    def mark(self, x: int, y: int, span: Span) -> None:
        self.cells[y // self.up][x // self.across] = span

    def _dot(self, x: int, y: int, ink: str) -> None:
        (column, across), (row, up) = divmod(x, 2), divmod(y, 4)
        bits = self._dots[row, column] = self._dots.get((row, column), 0) | _BITS[across][up]
        self.cells[row][column] = chr(0x2800 + bits), ink


def _corner(start: int, end: int, height: int, broken: bool) -> str:
    if broken:
        return "╌" if height == end else "│"
    if start == end:
        return "━"
    if height == start:
        return "┛" if end > start else "┓"
    return "┃" if height != end else "┏" if end > start else "┗"
