"""The top line: which instance, what the run is doing, and its time against the limit."""

from hstui.dashboard.panel import Panel, Row, fit, length, spread
from hstui.runs.state import RunState
from hstui.wording import clock, count, printable

_BADGES = {
    "loading": "live",
    "presolving": "live",
    "solving": "live",
    "optimal": "good",
    "gap reached": "good",
    "target reached": "good",
    "failed": "bad",
    "interrupted": "bad",
    "infeasible": "bad",
}


class Header(Panel):
    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state
        self.awaited: str | None = None  # what was asked of the run and has yet to happen

    def draw(self, width: int, height: int) -> list[Row]:
        manifest, right = self._state.manifest, self._status(width)
        room = width - length(right) - 1
        left: Row = [("hstui  ", "muted")] if width >= 70 else []
        name = manifest.name + ", what if" * bool(manifest.origin)
        left.append((fit(printable(name), room - length(left)), "strong"))
        variables = f"  {count(manifest.variables, 'var')}"
        for sizes in (f"{variables}  {count(manifest.functions, 'function')}", variables):
            if length(left) + len(sizes) <= room:
                left.append((sizes, "muted"))
                break
        return [spread(left, right, width)]

    def _status(self, width: int) -> Row:
        state = self._state
        word = "no news" if state.stalled else self.awaited or state.phase
        row: Row = [(f" {word.upper()} ", f"badge-{_BADGES.get(word, 'held')}")]
        if state.phase == "loading":
            share = state.pulse.loaded if state.pulse else 0.0
            row.append((f" {share:4.0%}", "strong"))
        elif state.time_limit is None:
            return [*row, (f" {clock(state.elapsed)}", "strong"), (" / no limit", "muted")]
        else:
            share = min(state.elapsed / state.time_limit, 1.0) if state.time_limit else 1.0
            row += [(f" {clock(state.elapsed)}", "strong")]
            row += [(f" / {clock(state.time_limit)}", "muted")]
        cells = max(6, min(width // 5 - 8, 30))
        if width < 50:
            return row
        done = int(share * cells)
        return [*row, (" " + "━" * done, "muted"), ("─" * (cells - done), "faint")]
