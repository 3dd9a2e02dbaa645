"""Two runs side by side: their bounds on one plot, and where their solutions differ."""

import copy
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Static

from hslub import InputError
from hstui.dashboard.columns import Columns
from hstui.dashboard.keys import KeyBar
from hstui.dashboard.link import Link
from hstui.dashboard.plot import Plot
from hstui.pictures.breakdown import Cells
from hstui.pictures.differences import Differences, require_comparable
from hstui.runs.follower import Update
from hstui.runs.state import RunState
from hstui.wording import printable

_KEYS = [("Tab", "other pane"), ("l", "logarithmic"), ("Esc", "back")]


class CompareScreen(Screen[None]):
    """The dashboard follows its own run, which is one of the `links`, and this the `other`."""

    AUTO_FOCUS = "#variable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,c,q,ctrl+c", "close"),
        Binding("l", "time_axis"),
        Binding("left,right", "app.focus_next"),
        Binding("?", "app.help"),
    ]

    @dataclass
    class News(Message):
        update: Update

    @dataclass
    class Compared(Message):
        found: Differences | str

    def __init__(self, links: tuple[Link, Link], other: Link, *, dots: bool) -> None:
        super().__init__()
        self._links, self._other = links, other
        self._summary = Static(id="summary", markup=False)
        self._plot = Plot(links[1].state, links[0].state, dots=dots)
        self._figures = Columns[Cells](
            "figures and costs", ("figure", "first", "second"), numeric=True, paired=True
        )
        self._variables = Columns[int](
            "variables that differ", ("variable", "first", "second"), numeric=True, paired=True
        )
        self._found: Differences | None = None
        self._busy = False

    def compose(self) -> ComposeResult:
        yield self._summary
        yield self._plot
        with Horizontal():
            yield self._figures
            yield self._variables
        yield KeyBar(lambda: _KEYS)

    def on_mount(self) -> None:
        follow = partial(self._other.follow, lambda update: self.post_message(self.News(update)))
        self.run_worker(follow, thread=True, group="other")
        self.redraw()

    def on_unmount(self) -> None:
        self._other.close()

    def on_compare_screen_news(self, news: News) -> None:
        state = self._other.state
        before = state.phase, int(state.elapsed)
        news.update.apply_to(state)
        if before != (state.phase, int(state.elapsed)):
            self.redraw()

    def redraw(self) -> None:
        self._plot.redraw()
        if not self._busy:
            self._busy = True
            self._compare([copy.copy(link.state) for link in self._links])

    @work(thread=True)
    def _compare(self, states: list[RunState]) -> None:
        try:
            first, second = (link.problem() for link in self._links)
            if self._found is None:
                require_comparable(first, second, self._other.run.id)
            self.post_message(self.Compared(Differences.of((first, second), states, self._found)))
        except InputError as error:
            self.post_message(self.Compared(str(error)))

    def on_compare_screen_compared(self, message: Compared) -> None:
        if isinstance(found := message.found, str):
            self._summary.update(printable(found))
            return
        names = (printable(link.run.id) for link in self._links)
        self._summary.update("First: {}. Second: {}.\n".format(*names) + found.summary)
        self._figures.show([*found.figures, *found.costs], lambda cells: cells)
        self._variables.show(found.variables, found.variable_row)
        self._found, self._busy = found, False
        if found.figures != Differences.figures_of([link.state for link in self._links]):
            self.redraw()

    def action_time_axis(self) -> None:
        self._plot.logarithmic = not self._plot.logarithmic
        self._plot.redraw()

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()
