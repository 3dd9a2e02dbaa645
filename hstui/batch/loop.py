"""A batch from start to end."""

from collections import deque
from pathlib import Path

from hslub import InputError
from hstui.batch.display import Display
from hstui.batch.hosts import Host
from hstui.batch.instances import Loader
from hstui.batch.outcome import BAD_INPUT, Outcome
from hstui.batch.results import Results
from hstui.wording import cause

_POLL_SECONDS = 0.1


def solve_all(
    outcomes: dict[Path, Outcome], host: Host, results: Results, display: Display
) -> None:
    """Solve the instances that wait, in order, keeping `outcomes` up to date."""
    paths = list(outcomes)
    waiting = deque(key for key, path in enumerate(paths) if outcomes[path].reason is None)
    left = len(waiting)

    def update(key: int, outcome: Outcome) -> None:
        nonlocal left
        path = paths[key]
        if outcome.reason is not None:
            outcome = results.record(path, outcome)
            left -= 1
        outcomes[path] = outcome
        display.update(path)

    while left:
        while waiting and host.has_room():
            key = waiting.popleft()
            update(key, _start(host, key, paths[key], results.load))
        for key, outcome in host.receive(_POLL_SECONDS):
            update(key, outcome)
        display.refresh()


def _start(host: Host, key: int, path: Path, load: Loader) -> Outcome:
    try:
        if path.is_fifo():  # reading one might hold up the whole batch
            raise InputError("this is a pipe, not a file", str(path))
        host.start(key, load(path))
    except InputError as error:
        return Outcome().failed(str(error), BAD_INPUT)
    except (OSError, MemoryError) as error:
        return Outcome().failed(f"cannot start it: {cause(error)}")
    return Outcome(state="starting")
