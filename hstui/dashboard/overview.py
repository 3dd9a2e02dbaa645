"""The main screen: the panels, and which keys apply now."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal, Vertical
from textual.screen import Screen

from hstui.dashboard.about import About
from hstui.dashboard.banner import Banner
from hstui.dashboard.conflict import ConflictList
from hstui.dashboard.figures import Figure
from hstui.dashboard.header import Header
from hstui.dashboard.keys import KEYS, KeyBar
from hstui.dashboard.log import Log
from hstui.dashboard.panel import Panel
from hstui.dashboard.plot import Plot
from hstui.dashboard.techniques import Techniques
from hstui.dashboard.threads import Threads
from hstui.dashboard.trend import Trend
from hstui.runs.state import RunState

_WIDTHS = [(0, "tiny"), (56, "narrow"), (76, "normal"), (130, "wide")]
_HEIGHTS = [(0, "flat"), (13, "short"), (22, "medium"), (40, "tall")]


class Overview(Screen[None]):
    AUTO_FOCUS = "Log"
    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS
    BINDINGS: ClassVar[list[BindingType]] = [
        *(key.binding for key in KEYS),
        Binding("ctrl+c", "app.leave"),
    ]

    def __init__(self, state: RunState, run: str, *, dots: bool) -> None:
        super().__init__()
        self._run = run
        self._state = state
        self.header = Header(state)
        self.plot, self.conflict = Plot(state, dots=dots), ConflictList(state)
        self._banner = Banner(state)

    def compose(self) -> ComposeResult:
        state = self._state
        yield self.header
        yield self._banner
        with Container(id="figures"):
            yield Figure(state, "lower")
            yield Figure(state, "upper")
            yield Figure(state, "gap")
        yield Trend(state)
        yield self.conflict
        with Horizontal(id="middle"):
            yield self.plot
            with Vertical(id="side"):
                yield Threads(state)
                yield Techniques(state, explain=False)
        with Horizontal(id="bottom"):
            yield Log(state)
            yield About(state, self._run)
        yield KeyBar(self._offered, ("z", "l", "^p"), "c", "v")

    def on_screen_resume(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        self._banner.redraw()
        if (refuted := self._state.phase == "infeasible") != self.has_class("refuted"):
            self.set_class(refuted, "refuted")
            self.call_after_refresh(
                self.set_focus, self.conflict if refuted else self.query_one(Log)
            )
        for panel in self.query(Panel):
            panel.redraw()

    def _offered(self) -> list[tuple[str, str]]:
        state = self._state
        labels = {key.key: key.label for key in KEYS}
        if state.phase == "paused" or not state.running:
            labels["p"] = "resume"
        if self.plot.logarithmic:
            labels["l"] = "linear"
        if state.manifest.origin:
            labels["q"] = "back"
        if state.phase == "infeasible":
            browse = [("Enter", "open"), ("w", "what if dropped")] * bool(self.conflict.chosen)
            return [*browse, ("q", labels["q"]), ("?", "help")]
        idle = ("pt" if state.proved else "") + (
            "" if state.running else "d" if state.best else "des"
        )
        return [*(item for item in labels.items() if item[0] not in idle), ("^p", "commands")]
