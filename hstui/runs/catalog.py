"""Where runs live, and how one is named and found."""

import contextlib
import os
import re
from collections.abc import Callable
from pathlib import Path

from hslub import InputError
from hstui.runs.folder import Run


def home() -> Path:
    """$HSTUI_HOME, else `hstui` in the XDG state directory."""
    if chosen := os.environ.get("HSTUI_HOME"):
        return Path(os.path.expanduser(chosen)).absolute()
    state = os.environ.get("XDG_STATE_HOME", "")
    if not os.path.isabs(state):
        state = os.path.expanduser("~/.local/state")
    return Path(state, "hstui").absolute()


def new_run(file_name: str, name: str | None = None) -> Run:
    """An empty private folder, named after the instance unless it is given a name."""
    runs = home() / "runs"
    runs.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    runs.mkdir(mode=0o700, exist_ok=True)
    if name is not None:
        (runs / name).mkdir(mode=0o700)
        return Run(runs / name)
    label = re.sub(r"[^A-Za-z0-9_]+", "-", stem(file_name))[:24].strip("-") or "run"
    while True:
        folder = runs / f"{label}-{os.urandom(3).hex()}"
        try:
            folder.mkdir(mode=0o700)
        except FileExistsError:
            continue
        return Run(folder)


def stem(file_name: str) -> str:
    """An instance's file name without its format and compression suffixes."""
    return Path(re.sub(r"(?i)\.(gz|bz2|xz)$", "", file_name)).stem


def all_runs() -> list[Run]:
    """Every run in the home folder, by id. Links and foreign folders are not runs."""
    try:
        folders = sorted((home() / "runs").iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    runs = [Run(folder) for folder in folders if not folder.is_symlink()]
    return [run for run in runs if _looks_like_run(run) or _named_like_run(run)]


def find_run(name: str) -> Run:
    """The run with this id, with an id that alone starts or ends so, or in this folder."""
    runs = [] if os.sep in name or not name else all_runs()
    matches = [run for run in runs if run.id == name] or [
        run for run in runs if run.id.startswith(name) or run.id.endswith(name)
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"{name!r} matches {len(matches)} runs: {_some(matches)}")
    if name and _looks_like_run(run := Run(Path(name).resolve())):
        return run
    raise InputError(f"there is no run {name!r}; `hstui list` shows the runs in {home()}")


def only_run(wanted: Callable[[Run], bool], kind: str) -> Run:
    """For a command that was given no RUN. `kind` completes "no run ..."."""
    runs = list(filter(wanted, all_runs()))
    if len(runs) > 1:
        raise InputError(f"name a run: {_some(runs)}")
    if not runs:
        raise InputError(f"no run {kind}; `hstui list` shows the runs in {home()}")
    return runs[0]


def likeliest_other(run: Run) -> str:
    """The id of the run that it came from, or else of the latest that is akin to it; or none."""
    if run.manifest.origin:
        return run.manifest.origin.run
    akin = []
    for other in all_runs():
        with contextlib.suppress(InputError):
            own = other.manifest
            if other != run and (
                own.sha256 == run.manifest.sha256 or (own.origin and own.origin.run == run.id)
            ):
                akin.append((own.created, other.id))
    return max(akin, default=(0, ""))[1]


def _some(runs: list[Run]) -> str:
    return ", ".join(run.id for run in runs[:5]) + (", ..." if len(runs) > 5 else "")


def _looks_like_run(run: Run) -> bool:
    return os.path.isfile(run.manifest_file) or os.path.isfile(run.journal)


def _named_like_run(run: Run) -> bool:
    return bool(re.search(r"-[0-9a-f]{6}$", run.id)) and os.path.isfile(run.lock_file)
