"""A batch from start to end."""

from collections import deque
from pathlib import Path

from hslub import InputError
from hslub.formats.source import load
from hstui.batch.display import Display
from hstui.batch.places import Place
from hstui.batch.results import Results
from hstui.batch.standing import BAD_INPUT, Standing
from hstui.wording import cause

_POLL_SECONDS = 0.1


def solve_all(
    standings: dict[Path, Standing], place: Place, results: Results, display: Display
) -> None:
    """Solve the instances that wait, in order, keeping `standings` up to date."""
    paths = list(standings)
    waiting = deque(key for key, path in enumerate(paths) if standings[path].reason is None)
    left = len(waiting)

    def update(key: int, standing: Standing) -> None:
        nonlocal left
        path = paths[key]
        if standing.reason is not None:
            standing = results.record(path, standing)
            left -= 1
        standings[path] = standing
        display.update(path)

    while left:
        while waiting and place.has_room():
            key = waiting.popleft()
            update(key, _start(place, key, paths[key]))
        for key, standing in place.receive(_POLL_SECONDS):
            update(key, standing)
        display.refresh()


def _start(place: Place, key: int, path: Path) -> Standing:
    try:
        if path.is_fifo():  # reading one might hold up the whole batch
            raise InputError("this is a pipe, not a file", str(path))
        place.start(key, load(path))
    except InputError as error:
        return Standing().failed(str(error), BAD_INPUT)
    except (OSError, MemoryError) as error:
        return Standing().failed(f"cannot start it: {cause(error)}")
    return Standing(state="starting")
