"""A solution's pictures in character cells, with a cursor."""

from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from hstui.dashboard.panel import Row, Scroller
from hstui.dashboard.views.front import FrontView
from hstui.dashboard.views.gantt import GanttView
from hstui.dashboard.views.grid import GridView
from hstui.dashboard.views.routes import RoutesView
from hstui.dashboard.views.view import Cursor, View
from hstui.pictures import Picture
from hstui.pictures.routes import Routes
from hstui.pictures.schedule import Schedule
from hstui.pictures.sheet import Sheet


def view_of(picture: Picture, *, changed_only: bool) -> View:
    """It does whatever takes long, so it belongs on a worker thread."""
    if isinstance(picture, Sheet):
        return GridView(picture, changed_only=changed_only)
    if isinstance(picture, Schedule):
        return GanttView(picture)
    return RoutesView(picture) if isinstance(picture, Routes) else FrontView(picture)


class PictureView(Scroller):
    """Each picture keeps its cursor as the solution changes."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,h", "step(-1)"),
        Binding("right,l", "step(1)"),
        Binding("shift+left,H", "step(-20)"),
        Binding("shift+right,L", "step(20)"),
        Binding("plus,equals_sign", "zoom(1)"),
        Binding("minus", "zoom(-1)"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.view: View | None = None
        self._cursors: dict[int, Cursor] = {}

    def show(self, view: View, place: int) -> None:
        self.view, view.cursor = view, self._cursors.setdefault(place, Cursor())
        self.border_title = Content(view.title)
        self._move(0, 0)

    def action_move(self, rows: int) -> None:
        self._move(rows, 0)

    def action_step(self, columns: int) -> None:
        self._move(0, columns)

    def action_zoom(self, steps: int) -> None:
        if self.view:
            self.view.cursor.zoom = max(self.view.cursor.zoom + steps, 0)
        self.redraw()

    def draw(self, width: int, height: int) -> list[Row]:
        if not self.view or width < 12 or height < 3:
            return []
        rows = self.view.draw(width, height)
        self.caption(self.view.caption)
        return rows[:height]

    def _move(self, rows: int, columns: int) -> None:
        if self.view:
            self.view.move(rows, columns)
        self.redraw()
