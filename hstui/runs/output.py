"""The file that `--output` names. Whatever is worth keeping there is first copied aside."""

import os
import shutil
from itertools import count
from pathlib import Path

from hslub import InputError, Problem, Result
from hslub.appkit import Value
from hstui.runs.export import export
from hstui.runs.folder import Run, sync
from hstui.runs.records import Manifest
from hstui.runs.result import full_result
from hstui.runs.state import RunState
from hstui.wording import cause, number


class Output:
    def __init__(self, path: Path, problem: Problem, manifest: Manifest) -> None:
        self._path, self._problem, self._manifest = path, problem, manifest
        self._seen: tuple[int, ...] | None = None  # the file, as last written or copied

    def keep_aside(self, cost: Value) -> str | None:
        """Returns a line that says what was kept, if anything. Raises OSError."""
        stamp = self._stamp()
        if stamp is None or stamp == self._seen or not (what := self._worth_keeping(cost)):
            return None
        copy = kept_copy(self._path)
        self._seen = stamp
        return f"{self._path.name} held {what}, which is kept as {copy.name}"

    def write(self, result: Result, *, listed: bool) -> None:
        export(self._path, self._problem, self._manifest, result, listed=listed)
        self._seen = self._stamp()

    def _stamp(self) -> tuple[int, ...] | None:
        if not os.path.isfile(self._path) or not (status := self._path.stat()).st_size:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size

    def _worth_keeping(self, cost: Value) -> str | None:
        from hslub.appkit.solutions import read_solution

        try:
            theirs = self._problem.evaluate(read_solution(self._path, self._problem))
        except InputError:
            theirs = None
        if theirs is None and self._problem.modelled:  # most of whose exports lack the helpers
            return "something else"
        if theirs is None:
            return "something other than a solution of this problem"
        better = theirs > cost if self._manifest.maximize else theirs < cost
        return f"a better solution ({number(theirs)})" if better else None


def kept_copy(path: Path) -> Path:
    """Beside the file, under a new name. Raises OSError."""
    names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    try:
        shutil.copy2(path, copy)
    except OSError:
        copy.unlink(missing_ok=True)
        raise
    sync(copy)
    return copy


def write_output(path: str, problem: Problem, run: Run, state: RunState) -> str | None:
    """Once, for a run that has a solution. Returns what `keep_aside` does."""
    assert state.best
    output = Output(Path(path), problem, state.manifest)
    try:
        kept = output.keep_aside(state.best.cost)
    except OSError as error:
        raise InputError(f"cannot keep a copy of it: {cause(error)}", path) from None
    output.write(full_result(run, state), listed=state.lists)
    return kept
