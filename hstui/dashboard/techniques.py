"""The techniques: the time that each has had, and what it gave for it."""

from itertools import accumulate
from textwrap import wrap

from hslub.appkit import TechniqueStats
from hslub.appkit.techniques import SUMMARIES
from hstui.dashboard.panel import Row, Scroller, pad
from hstui.runs.state import RunState
from hstui.wording import printable, rough, short

_NAME_WIDTH, _CELL_WIDTH = 12, 7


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
        blocks = [[self._figures(each), *_description(each.name, width)] for each in listed]
        if not self._explain and sum(map(len, blocks)) >= height:
            blocks = [block[:1] for block in blocks]
        self._first = max(min(self._first, len(blocks) - _fitting(blocks[::-1], height - 1)), 0)
        shown = blocks[self._first :][: _fitting(blocks[self._first :], height - 1)]
        headings = "".join(h.rjust(_CELL_WIDTH) for h in ("time", "lower", "upper", "moved"))
        rows: list[Row] = [[(" " * _NAME_WIDTH + headings, "muted")]]
        rows += [row for block in shown for row in block]
        below = len(blocks) - self._first - len(shown)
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


def _description(name: str, width: int) -> list[Row]:
    return [[(f"  {line}", "muted")] for line in wrap(SUMMARIES.get(name, ""), max(width - 2, 1))]


def _fitting(blocks: list[list[Row]], height: int) -> int:
    """How many of the first blocks fit whole; at least one."""
    return max(sum(rows <= height for rows in accumulate(map(len, blocks))), 1)
