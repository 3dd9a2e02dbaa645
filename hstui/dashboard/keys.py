"""The keys, declared once for the bindings, the bottom line, the help and the command palette."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.binding import Binding

from hstui.dashboard.panel import Panel, Row, length


@dataclass(frozen=True, slots=True)
class Key:
    key: str
    action: str
    label: str
    title: str
    help: str

    @property
    def binding(self) -> Binding:
        return Binding(self.key, f"app.{self.action}", self.label, id=self.action)


KEYS = (
    Key("p", "pause", "pause", "Pause or resume", "pause or resume the solver and its clock"),
    Key("e", "export", "export", "Export", "export the best solution to a file"),
    Key("t", "time_limit", "time limit", "Time limit", "change the time limit, or add time"),
    Key("s", "solution", "solution", "Solution", "show the best solution and its costs"),
    Key("v", "techniques", "techniques", "Techniques", "view what each technique has given"),
    Key("z", "zoom", "zoom", "Zoom", "plot the last hour, 10 minutes, minute, or all"),
    Key("l", "log_time", "log time", "Time axis", "plot time linearly or logarithmically"),
    Key("d", "detach", "detach", "Detach", "detach: leave the run solving"),
    Key("q", "leave", "quit", "Quit", "quit; asks whether to stop a live run"),
    Key("?", "help", "help", "Help", "show the keys and what the panels mean"),
)
_SPARED = (("z", "l", "^p"), ("v",))  # left out in turn, where there is no room


class KeyBar(Panel):
    """The bottom line. `offered` gives each key that applies now, with its label."""

    def __init__(self, offered: Callable[[], list[tuple[str, str]]]) -> None:
        super().__init__()
        self._offered = offered

    def draw(self, width: int, height: int) -> list[Row]:
        full = self._offered()
        fewer = [(key, label) for key, label in full if key not in _SPARED[0]]
        terse = [(key, label.split()[-1]) for key, label in fewer]
        least = [(key, label) for key, label in terse if key not in _SPARED[1]]
        layouts = [(keys, space) for keys in (terse, least) for space in ("  ", " ")]
        layouts = [(full, "  "), (fewer, "  "), *layouts, (least[-2:], "  ")]
        for keys, space in layouts:
            row: Row = []
            for key, label in keys:
                row += [(key, "key"), (f" {label}{space}", "plain")]
            if length(row) - len(space) <= width:
                break
        return [row]
