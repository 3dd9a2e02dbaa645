"""Variables with names of several parts, in rows and columns, tinted by value."""

from collections.abc import Sequence

from rich.cells import cell_len

from hstui.dashboard.panel import Row, fit, length, pad
from hstui.dashboard.themes import tint
from hstui.dashboard.views.view import View, extent, window, within
from hstui.pictures.sheet import Sheet

_WIDEST = 12  # of a cell's text


class GridView(View):
    """A cell has its value, in full or by its beginning, and then a star if it pays."""

    def __init__(self, sheet: Sheet, *, changed_only: bool) -> None:
        self.sheet, self.title, self._changed_only = sheet, sheet.title, changed_only
        self._margin = max(map(cell_len, sheet.rows))
        self._full = min(max(map(cell_len, sheet.codes)), _WIDEST)
        self._short = min(max(map(cell_len, sheet.codes.values())), _WIDEST) or 1
        self._heading = min(max(map(cell_len, sheet.columns)), _WIDEST)

    @property
    def chosen(self) -> Sequence[int]:
        return self.sheet.grid.cells.get((self.cursor.row, self.cursor.column), ())

    def move(self, rows: int, columns: int) -> None:
        cursor = self.cursor
        cursor.row = within(cursor.row + rows, len(self.sheet.rows))
        cursor.column = within(cursor.column + columns, len(self.sheet.columns))

    def draw(self, width: int, height: int) -> list[Row]:
        sheet, cursor, margin = self.sheet, self.cursor, min(self._margin, width // 3)
        fair = (width - margin - 2) // len(sheet.columns) - 1
        size = max(min(fair, max(self._full, self._heading)), self._short)
        across = max((width - margin - 2) // (size + 1), 1)
        notes = 2 if height >= 8 else 1
        rows = window(cursor.top, cursor.row, height - 1 - notes, len(sheet.rows))
        columns = window(cursor.left, cursor.column, across, len(sheet.columns))
        cursor.top, cursor.left = rows.start, columns.start
        sides = (
            extent(rows, len(sheet.rows), "rows"),
            extent(columns, len(sheet.columns), "columns"),
        )
        self.caption = ", ".join(filter(None, sides))
        drawn: list[Row] = [[(" " * (margin + 2) + self._headings(columns, size + 1), "muted")]]
        for row in rows:
            label = pad(sheet.rows[row], margin) + ("* " if row in sheet.marks.rows else "  ")
            cells = (self._cell(row, column, size) for column in columns)
            drawn.append([(label, "strong" if row == cursor.row else "plain"), *cells])
        lines = [
            self._legend(width, size),
            [(fit(self._about(), width), "strong")],
        ]
        return drawn + lines[-notes:]

    def _about(self) -> str:
        breakdown, chosen = self.sheet.breakdown, self.chosen
        if self.sheet.grid.choices:
            label, solution = breakdown.problem.names.label, breakdown.best.solution
            chosen = [x for x in chosen if label(x, solution[x]) or x in breakdown.before] or chosen
        return breakdown.about(chosen)

    def _headings(self, columns: range, size: int) -> str:
        """Each label that has room, from the left edge of its column."""
        sheet, line = self.sheet, ""
        for place, column in enumerate(columns):
            label = fit(sheet.columns[column], _WIDEST) + "*" * (column in sheet.marks.columns)
            free = cell_len(line) < place * size <= len(columns) * size - cell_len(label)
            if free or not line:
                line = pad(line, place * size) + label
        return line

    def _cell(self, row: int, column: int, size: int) -> tuple[str, str]:
        sheet, place = self.sheet, (row, column)
        text, changed = sheet.texts.get(place), place in sheet.changed
        if text is None or (self._changed_only and not changed):
            shown, ink = "" if text is None else "·", "faint"
        else:
            shown = self._code(text, size) or "·"
            ink = tint(sheet.colours[text], changed=changed, shaded=sheet.shaded)
        shown = pad(fit(shown, size) + "*" * (place in sheet.marks.cells), size + 1)
        return shown, "cursor" if place == (self.cursor.row, self.cursor.column) else ink

    def _code(self, text: str, size: int) -> str:
        """Two letters of a longer word read worse than one."""
        return text[: max(size * (size > 2 or size >= self._full), len(self.sheet.codes[text]))]

    def _legend(self, width: int, size: int) -> Row:
        sheet = self.sheet
        row: Row = [("* pays  " * any(sheet.marks), "muted")]
        row += [("changed", "changed"), ("  ", "plain")] * bool(sheet.changed)
        for text, colour in () if size >= self._full else sheet.colours.items():
            if (code := self._code(text, size)) != text:
                if length(row) + cell_len(f"{code}  {text}") > width:
                    break
                row += [(f"{code} ", tint(colour)), (f" {text}  ", "muted")]
        return row
