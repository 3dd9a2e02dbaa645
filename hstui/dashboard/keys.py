"""The keys, declared once for the bindings, the bottom line, the help and the command palette."""

from collections.abc import Callable, Container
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
    Key("c", "compare", "compare", "Compare", "compare with another run"),
    Key("v", "techniques", "techniques", "Techniques", "view what each technique has given"),
    Key("z", "zoom", "zoom", "Zoom", "plot the last hour, 10 minutes, minute, or all"),
    Key("l", "time_axis", "logarithmic", "Time axis", "plot time linearly or logarithmically"),
    Key("d", "detach", "detach", "Detach", "detach: leave the run solving"),
    Key("q", "leave", "quit", "Quit", "quit; asks whether to stop a live run"),
    Key("?", "help", "help", "Help", "show the keys and what the panels mean"),
)
_TERSE = {"time limit": "limit", "only changed": "changed"}


class KeyBar(Panel):
    """The bottom line. `offered` gives each key that applies now, with its label.

    The groups of keys in `spared` are left out in turn, where there is no room.
    """

    def __init__(
        self, offered: Callable[[], list[tuple[str, str]]], *spared: Container[str]
    ) -> None:
        super().__init__()
        self._offered, self._spared = offered, spared

    def draw(self, width: int, height: int) -> list[Row]:
        full = self._offered()
        layouts, keys = [(full, "  ")], full
        for spared in self._spared:
            keys = [(key, label) for key, label in keys if key not in spared]
            terse = [(key, _TERSE.get(label, label)) for key, label in keys]
            layouts += [(keys, "  "), (terse, "  "), (terse, " ")]
        layouts.append((keys[-2:], "  "))
        for keys, space in layouts:
            row: Row = []
            for key, label in keys:
                row += [(key, "key"), (f" {label}{space}", "plain")]
            if length(row) - len(space) <= width:
                break
        return [row]
