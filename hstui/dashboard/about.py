"""Which run this is and what it was asked, for screens with room to spare."""

import time

from hstui.dashboard.panel import Panel, Row, fit
from hstui.runs.instance import unusual
from hstui.runs.state import RunState
from hstui.wording import printable


class About(Panel):
    BORDER_TITLE = "run"

    def __init__(self, state: RunState, run: str) -> None:
        super().__init__()
        self._state = state
        self._run = run

    def draw(self, width: int, height: int) -> list[Row]:
        state, manifest = self._state, self._state.manifest
        pulse = state.pulse if state.running else None
        facts = {
            "id": self._run,
            "started": time.strftime("%Y-%m-%d %H:%M", time.localtime(manifest.created)),
            "process": f"{pulse.pid} on {pulse.host}" if pulse else "none",
            "goal": "maximise" if manifest.maximize else "minimise",
            "options": ", ".join(unusual(state.options)) or "the defaults",
            "output": (state.output or "none").rpartition("/")[2],
        }
        return [
            [(f"{label:9}", "muted"), (fit(printable(text), width - 9), "plain")]
            for label, text in facts.items()
        ]
