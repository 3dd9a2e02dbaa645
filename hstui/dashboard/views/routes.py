"""Each route's figures, and then its stops in order."""

from collections.abc import Sequence

from rich.cells import cell_len

from hstui.dashboard.panel import Row, fit, spread
from hstui.dashboard.themes import tint
from hstui.dashboard.views.view import View, extent, window, within
from hstui.pictures.routes import Routes
from hstui.wording import number

_ARROW = " → "


class RoutesView(View):
    title = "routes"

    def __init__(self, picture: Routes) -> None:
        self._routes, self._breakdown = picture.routes, picture.breakdown
        self._longest = max(
            (abs(float(route.stops[-1].distance)) for route in self._routes), default=0
        )
        self._lines: dict[int, list[tuple[int, range | None]]] = {}  # by width

    @property
    def chosen(self) -> Sequence[int]:
        cursor = self.cursor
        return [self._routes[cursor.row].stops[cursor.column].variable] if self._routes else ()

    def move(self, rows: int, columns: int) -> None:
        cursor = self.cursor
        cursor.row = within(cursor.row + rows, len(self._routes))
        stops = len(self._routes[cursor.row].stops) if self._routes else 0
        if len(self._routes) == 1:  # there is no other route to go to
            columns += 10 * rows
        cursor.column = within(cursor.column + columns, stops)

    def draw(self, width: int, height: int) -> list[Row]:
        if not self._routes:
            return [[("No node is visited.", "muted")]]
        cursor, lines = self.cursor, self._wrapped(width)
        here = next(
            at
            for at, (row, own) in enumerate(lines)
            if row == cursor.row and cursor.column in (own or ())
        )
        above = here - (lines[here - 1][1] is None)
        shown = window(min(cursor.top, above), here, height - 1, len(lines))
        cursor.top, self.caption = shown.start, extent(shown, len(lines), "lines")
        rows = [
            self._stops(r, own) if own else self._heading(r, width)
            for r, own in lines[shown.start : shown.stop]
        ]
        route = self._routes[cursor.row]
        stop = route.stops[cursor.column]
        about = f"{stop.name}" + f", after {number(stop.distance)}" * route.measured
        return [*rows, [(fit(f"{about}; {self._breakdown.about(self.chosen)}", width), "strong")]]

    def _wrapped(self, width: int) -> list[tuple[int, range | None]]:
        """Each line's route, and its stops unless it is the heading."""
        if width not in self._lines:
            lines: list[tuple[int, range | None]] = []
            for row, route in enumerate(self._routes):
                lines.append((row, None))
                first, used = 0, 2 + cell_len(route.stops[-1].name)
                for at, stop in enumerate(route.stops):
                    used += (size := len(_ARROW) + cell_len(stop.name))
                    if used > width and at > first:
                        lines.append((row, range(first, at)))
                        first, used = at, 1 + size
                lines.append((row, range(first, len(route.stops))))
            self._lines = {width: lines}
        return self._lines[width]

    def _heading(self, row: int, width: int) -> Row:
        route = self._routes[row]
        title, room = fit(route.title, width // 3), width // 4
        left: Row = [
            (title, "strong"),
            (fit(f"  {route.figures}", width - cell_len(title)), "plain"),
        ]
        if len(self._routes) == 1 or cell_len(title + route.figures) + 3 + room > width:
            return left
        cells = max(round(room * abs(float(route.stops[-1].distance)) / (self._longest or 1)), 1)
        return spread(left, [("─" * cells, tint(1 + row)), (" " * (room - cells), "plain")], width)

    def _stops(self, row: int, own: range) -> Row:
        stops, cursor = self._routes[row].stops, self.cursor
        line: Row = [(" " if own.start else f"  {stops[-1].name}", "muted")]
        for at in own:
            ink = "changed" if stops[at].variable in self._breakdown.before else "plain"
            here = (row, at) == (cursor.row, cursor.column)
            line += [(_ARROW, "muted"), (stops[at].name, "cursor" if here else ink)]
        return line
