"""The techniques: the time that each has had, and what it gave for it."""

from hslub.appkit import TechniqueStats
from hslub.appkit.techniques import SUMMARIES
from hstui.dashboard.panel import Row, Scroller, fit, pad
from hstui.runs.state import RunState
from hstui.wording import printable, rough, short

_NAME_WIDTH, _CELL_WIDTH = 11, 7


class Techniques(Scroller):
    """Most time first. Each is explained if `explain`, or where there is room."""

    BORDER_TITLE = "techniques"

    def __init__(self, state: RunState, *, explain: bool) -> None:
        super().__init__()
        self._state, self._explain, self._first = state, explain, 0
        self.can_focus = explain

    def action_move(self, rows: int) -> None:
        self._first += rows
        self.redraw()

    def draw(self, width: int, height: int) -> list[Row]:
        listed = sorted(self._state.techniques, key=lambda each: -each.seconds)
        if not listed:
            return [[("none has run yet" if self._state.running else "none ran", "muted")]]
        explain = self._explain or 2 * len(listed) < height
        room = max((height - 1) // (1 + explain), 1)
        self._first = max(min(self._first, len(listed) - room), 0)
        headings = "".join(h.rjust(_CELL_WIDTH) for h in ("time", "lower", "upper", "moved"))
        rows: list[Row] = [[(" " * _NAME_WIDTH + headings, "muted")]]
        for each in listed[self._first : self._first + room]:
            rows.append(self._figures(each))
            if explain:
                rows.append([(fit(f"  {SUMMARIES.get(each.name, '')}", width), "muted")])
        below = len(listed) - self._first - room
        notes = [f"{below} more"] if below > 0 else []
        self.caption(" · ".join([*notes, "Esc closes" if self._explain else "v explains"]))
        return rows

    def _figures(self, each: TechniqueStats) -> Row:
        ago = "" if each.moved is None else rough(max(self._state.elapsed - each.moved, 0))
        cells = [
            (f"{each.seconds:.1f}s" if each.seconds < 10 else rough(each.seconds), "plain"),
            (f"+{short(each.raised)}" if each.raised else "", "lower"),
            (f"-{short(each.lowered)}" if each.lowered else "", "upper"),
            (ago, "muted"),
        ]
        name = (pad(printable(each.name), _NAME_WIDTH), "strong")
        row = [name, *((text.rjust(_CELL_WIDTH), ink) for text, ink in cells)]
        return [*row, (" ago" if ago else "", "muted")]
