"""The table of runs that `list`, `attach` and `clean` show."""

import contextlib
import time
from dataclasses import dataclass

from hslub import InputError
from hslub.appkit import Value
from hstui.runs.folder import Run
from hstui.runs.follower import read_state
from hstui.runs.instance import unusual
from hstui.runs.lock import is_live
from hstui.wording import clock, number, percent_gap

HEADINGS = ("RUN", "STATE", "LOWER", "UPPER", "GAP", "TIME", "STARTED", "OPTIONS")
ALIGNMENT = "<<>>>><<"


@dataclass(frozen=True, slots=True)
class Entry:
    run: Run
    live: bool
    state: str = "unreadable"
    proved: bool = False
    instance: str | None = None
    lower: Value | None = None
    upper: Value | None = None
    seconds: float | None = None
    created: float = 0.0
    options: str = ""
    stalled: str | None = None

    def cells(self) -> tuple[str, ...]:
        return (
            self.run.id,
            self.stalled or self.state,
            number(self.lower),
            number(self.upper),
            percent_gap(self.lower, self.upper),
            "-" if self.seconds is None else clock(self.seconds),
            time.strftime("%b %d %H:%M", time.localtime(self.created)) if self.created else "-",
            self.options,
        )


def entries(runs: list[Run]) -> list[Entry]:
    """Oldest first. One unreadable run does not hide the others."""
    return sorted(map(_entry, runs), key=lambda entry: entry.created)


def _entry(run: Run) -> Entry:
    with contextlib.suppress(InputError):
        state, origin = read_state(run), run.manifest.origin
        return Entry(
            run=run,
            live=state.running,
            state=state.phase,
            proved=state.proved,
            instance=state.manifest.name,
            lower=state.first_goal.lower,
            upper=state.first_goal.upper,
            seconds=round(state.elapsed, 3),
            created=state.manifest.created,
            options=", ".join([f"if {origin.change}"] if origin else unusual(state.options)),
            stalled=state.stalled,
        )
    return Entry(run, is_live(run))
