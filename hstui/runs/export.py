"""Writing a run's best solution where the user asks."""

import os
from pathlib import Path

from hslub import InputError, Problem, Result
from hstui.runs.catalog import stem
from hstui.runs.records import Manifest

SUFFIXES = (".sol", ".json", ".csv", ".txt", ".xml")
_USUAL = {"mzn": ".txt", "fzn": ".txt", "xcsp3": ".solution.xml"}


def destination(typed: str, *inputs: str | None) -> Path:
    """Refuses, before any work is done, a path that a solution cannot or must not go to."""
    path = Path(os.path.expanduser(typed))
    folder = path.absolute().parent
    if "\0" in str(path):
        cause = "a path cannot hold a null character"
    elif os.path.isdir(path):
        cause = "this is a folder; give a file name"
    elif os.path.realpath(path) in map(os.path.realpath, filter(None, inputs)):
        cause = "this is the instance itself"
    elif path.suffix.lower() not in SUFFIXES:
        cause = "the name must end in .sol, .json or .csv, or for a model in .txt or .xml"
    elif not os.path.isdir(folder):
        cause = f"there is no folder {folder}"
    elif not os.access(folder, os.W_OK | os.X_OK):
        cause = f"no permission to write in {folder}"
    else:
        return path
    raise InputError(cause, str(path))


def require_exportable(path: Path, problem: Problem) -> None:
    from hslub.appkit.solutions import require_writable

    require_writable(path, problem)


def suggested_name(manifest: Manifest) -> str:
    return stem(manifest.name) + _USUAL.get(manifest.format, ".sol")


def forms(format: str) -> str:
    """The suffixes that an instance of this format may be exported with."""
    more = f".{_USUAL[format].rpartition('.')[2]}, " if format in _USUAL else ""
    return f"{more}.sol, .json, .csv or .grid.csv"


def export(
    path: Path, problem: Problem, manifest: Manifest, result: Result, *, listed: bool
) -> None:
    """Write atomically, in the form that the suffix names. Raises InputError."""
    from hslub.appkit.solutions import Ranking, write_solution  # most runs never need it

    if result.solution is None:
        raise InputError("there is no solution to export")
    write_solution(
        path,
        problem,
        result.solution,
        status=result.status.value,
        lower_bound=result.lower_bound,
        upper_bound=result.upper_bound,
        sha256=manifest.sha256,
        ranking=Ranking(result.solutions, result.proved_ranks, result.complete) if listed else None,
        goals=result.goals,
    )
