"""Which run this is and what it was asked, for screens with room to spare."""

import time
from dataclasses import fields

from hslub import Options
from hstui.dashboard.panel import Panel, Row, fit
from hstui.runs.state import RunState
from hstui.wording import printable

_DEFAULTS = {field.name: field.default for field in fields(Options)}


class About(Panel):
    BORDER_TITLE = "run"

    def __init__(self, state: RunState, run: str) -> None:
        super().__init__()
        self._state = state
        self._run = run

    def draw(self, width: int, height: int) -> list[Row]:
        state, manifest = self._state, self._state.manifest
        pulse = state.pulse if state.running else None
        chosen = [
            name.replace("_", "-") + ("" if value is True or name == "start" else f" {value}")
            for name, value in state.options.items()
            if value != _DEFAULTS.get(name, value)
        ]
        facts = {
            "id": self._run,
            "started": time.strftime("%Y-%m-%d %H:%M", time.localtime(manifest.created)),
            "process": f"{pulse.pid} on {pulse.host}" if pulse else "none",
            "goal": "maximise" if manifest.maximize else "minimise",
            "options": ", ".join(chosen) or "the defaults",
            "output": (manifest.output or "none").rpartition("/")[2],
        }
        return [
            [(f"{label:9}", "muted"), (fit(printable(text), width - 9), "plain")]
            for label, text in facts.items()
        ]
