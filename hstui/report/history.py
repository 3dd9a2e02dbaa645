"""A run's curves, read from its journal, and their CSV form. docs/report.md has the format."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hslub import InputError
from hslub.appkit import Value
from hstui import csv_cells
from hstui.runs.folder import Run
from hstui.runs.journal import JournalReader
from hstui.runs.records import Manifest
from hstui.runs.state import RunState
from hstui.wording import cause, printable

VERSION = 1
COLUMNS = ("run", "instance", "seconds", "lower_bound", "upper_bound", "cores", "version")


class Step(NamedTuple):
    """What holds from `seconds` until the next step."""

    seconds: float
    lower: Value | None
    upper: Value | None
    cores: int


@dataclass(frozen=True, slots=True)
class History:
    run: str
    manifest: Manifest
    options: dict[str, Any]  # of its latest session
    steps: list[Step]  # one for each change, and one for the end
    damaged: int  # records that were skipped


def read_history(run: Run) -> History:
    state, journal = RunState(run.manifest), JournalReader(run.journal)
    steps = [Step(0.0, None, None, 0)]

    def now() -> Step:
        cores = sum(thread.cores for thread in state.threads)
        first = state.first_goal
        return Step(max(state.elapsed, steps[-1].seconds), first.lower, first.upper, cores)

    try:
        for record in journal.read():
            state.apply(record)
            if (step := now())[1:] != steps[-1][1:]:
                steps.append(step)
    except OSError as error:
        raise InputError(f"cannot read its journal: {cause(error)}", f"run {run.id}") from None
    for record in run.live_records():
        state.apply(record)
    if now() != steps[-1]:
        steps.append(now())
    return History(run.id, run.manifest, state.options, steps, len(journal.damaged))


def as_csv(histories: Sequence[History]) -> bytes:
    rows = (
        (
            csv_cells.text_cell(printable(history.run)),
            csv_cells.text_cell(printable(history.manifest.name)),
            f"{step.seconds:.4f}",
            csv_cells.value_cell(step.lower),
            csv_cells.value_cell(step.upper),
            step.cores,
            VERSION,
        )
        for history in histories
        for step in history.steps
    )
    return csv_cells.encode([COLUMNS, *rows])
