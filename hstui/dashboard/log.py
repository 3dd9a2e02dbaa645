"""The run's log. Scrolled back, it holds its place and counts the lines below."""

import textwrap

from hstui.dashboard.panel import Row, Scroller, pad
from hstui.runs.state import LogLine, RunState
from hstui.wording import clock, count

_INKS = {"lower": "lower", "upper": "upper", "warning": "warning", "result": "strong"}


class Log(Scroller):
    BORDER_TITLE = "log"

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state
        self._held: int | None = None  # the number of the line after the last one shown

    def action_move(self, rows: int) -> None:
        logged = self._state.logged
        end = max((logged if self._held is None else self._held) + rows, self._first_page_end())
        self._held = None if end >= logged else end
        self.redraw()

    def draw(self, width: int, height: int) -> list[Row]:
        state = self._state
        if self._held is not None:
            self._held = max(self._held, self._first_page_end())
        below = 0 if self._held is None else state.logged - self._held
        self.caption(f"{count(below, 'newer line')} below · End follows" if below else "")
        rows: list[Row] = []
        index = len(state.log) - below
        while index > 0 and len(rows) < height:
            index -= 1
            rows = self._wrapped(state.log[index], width)[:height] + rows
        return rows[-height:]

    def _first_page_end(self) -> int:
        state, (width, height) = self._state, self.size
        end, used = state.logged - len(state.log), 0
        for line in state.log:
            used += min(len(self._wrapped(line, width)), height)
            if used > height:
                break
            end += 1
        return end

    def _wrapped(self, line: LogLine, width: int) -> list[Row]:
        time = clock(line.elapsed).rjust(len(clock(self._state.elapsed)))
        who = pad(line.thread, 8 if width >= 70 else max(len(line.thread), 2))
        lead = f"{time} {who} "
        text = f"warning: {line.text}" if line.topic == "warning" else line.text
        room = max(width - len(lead), 10)
        parts = textwrap.wrap(text, room) if len(text) > room else [text]
        ink = _INKS.get(line.topic, "plain")
        return [
            [(" " * len(lead) if place else lead, "muted"), (part, ink)]
            for place, part in enumerate(parts)
        ]
