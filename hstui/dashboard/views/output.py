"""What a MiniZinc model's own output item prints."""

from collections.abc import Sequence

from hslub import InputError, Problem
from hstui.dashboard.panel import Row, fit
from hstui.dashboard.views.view import View, extent, within
from hstui.wording import printable


class OutputView(View):
    title = "output"

    def __init__(self, text: str) -> None:
        self._lines = [printable(line.expandtabs()) for line in text.splitlines()]
        self._widest = max(map(len, self._lines), default=0)

    def move(self, rows: int, columns: int) -> None:
        cursor = self.cursor
        cursor.top = within(cursor.top + rows, len(self._lines))
        cursor.left = within(cursor.left + 8 * columns, self._widest)

    def draw(self, width: int, height: int) -> list[Row]:
        cursor = self.cursor
        cursor.top = within(cursor.top, len(self._lines) - height + 1)
        shown = range(cursor.top, min(cursor.top + height, len(self._lines)))
        self.caption = extent(shown, len(self._lines), "lines")
        return [
            [(fit(self._lines[at][cursor.left :][: 2 * width], width), "plain")] for at in shown
        ]


def output_views(problem: Problem, solution: Sequence[int]) -> list[View]:
    """One, if the problem is such a model. It runs `minizinc`, so it belongs on a worker thread."""
    if not (problem.modelled and problem.modelled.script):
        return []
    from hslub.appkit.models import output_of

    try:
        return [OutputView(output_of(problem.modelled, [solution]))]
    except InputError as error:
        return [OutputView(str(error))]
