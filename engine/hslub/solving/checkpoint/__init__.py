"""A folder from which a solve can be resumed. docs/checkpoint.md has the format."""

import hashlib
import os
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from hslub.formats.atomic import write_atomically
from hslub.kernels.arrays import Ints
from hslub.network.cores import Structure
from hslub.network.postsolve import Model
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.parallel.stats import ThreadStats
from hslub.problem.errors import InputError
from hslub.problem.functions import Table
from hslub.problem.problem import Problem
from hslub.solving.checkpoint import audit, model_file, search_file
from hslub.solving.checkpoint.facts import Facts, Record

VERSION = 4
_RETRY_SECONDS = 2.0
_ARRAYS_SECONDS = 0.25  # at least, between two saves of the searches
_SAVING_SHARE = 0.01  # of the time, at most


@dataclass
class Saved:
    """What a checkpoint held. `structure`, `searches` and `incumbent` speak of `model`."""

    lower: int = 0
    doubted: int = 0  # a lower bound that rests on floating point or may, and is not taken
    solution: list[int] | None = None
    model: Model | None = None
    incumbent: Ints | None = None
    structure: list[Structure] = field(default_factory=list)
    searches: list[Search] = field(default_factory=list)
    threads: dict[str, ThreadStats] = field(default_factory=dict)
    serial: int = 0  # the last that a merged term has


class Checkpoint:
    """Raises InputError or OSError unless it can be locked and written at first. A later write that
    fails is reported through `warn` and tried again; it never ends the solve."""

    def __init__(
        self,
        folder: Path,
        problem: Problem,
        preset: str,
        warn: Callable[[str], None],
        *,
        exact: bool = True,
    ) -> None:
        """Unless it is `exact`, it takes floating-point bounds, and its own are marked so."""
        self._folder, self._problem, self._warn = folder, problem, warn
        self._identity, self._preset, self._exact = identity(problem), preset, exact
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._log = Facts(folder / "facts.log")
        self._tag = ""  # names the model, and ties each fact to it
        self._unsaved: Model | None = None
        self._lower = 0  # as the log has it
        self._failed_at: float | None = None
        self._due, self._searched = time.monotonic() + 2 * _ARRAYS_SECONDS, 0.0

    def restore(self, cutoff: int | None, start: int | None = None) -> Saved:
        """What still holds for solutions that cost less than `cutoff` and than the one saved.

        `start` is the cost of a solution known from elsewhere.
        """
        records, saved, least = audit.standing(self._records()), Saved(), None
        solutions = [record for record in records if record["type"] == "solution"]
        if best := min(solutions, key=lambda record: record["cost"], default=None):
            least = self._problem.cost(best["values"])
            if least is not None and (cutoff is None or least < cutoff):
                saved.solution, cutoff = best["values"], least
        least = min((cost for cost in (least, start) if cost is not None), default=None)
        if flaw := audit.flaw(records, least):
            self._warn(f"{self._log.path} holds {flaw}; its bounds and cores are given up")
            self._append({"type": "reset"})
            records = solutions
        for record in records:
            if record["type"] == "thread":
                saved.threads[record["stats"]["name"]] = ThreadStats(**record["stats"])
        found = Counter(record["by"] for record in records if record["type"] in ("core", "merge"))
        for name, cores in found.items():  # the other figures are saved only now and then
            saved.threads[name] = replace(saved.threads.get(name, ThreadStats(name)), cores=cores)
        saved.model = self._model(cutoff)
        if saved.model:
            own = [record for record in records if record.get("model") == self._tag]
            saved.structure = audit.sound(own, saved.model.network, cutoff)
            saved.serial = audit.last_serial(own)
            saved.searches = self._searches(cutoff)
            incumbents = [record["guide"] for record in own if record.get("guide") is not None]
            saved.incumbent = np.array(incumbents[-1], np.int64) if incumbents else None
        self._restore_bound(saved, records, least)
        self._log.flush()
        return saved

    def _restore_bound(self, saved: Saved, records: list[Record], least: int | None) -> None:
        """Formats 1 and 2 do not mark their bounds, and their releases believed HiGHS anywhere."""
        saved.lower, floating = audit.bound(records, True), audit.bound(records, False)
        refuted = least is not None and floating > least
        if not (self._exact or refuted or any(each["type"] == "withdrawal" for each in records)):
            saved.lower = max(saved.lower, floating)
        self._lower, saved.doubted = saved.lower, max(floating, audit.bound(records, None))

    def model(self, model: Model) -> None:
        self._tag, self._unsaved = f"{self._identity}-{self._preset}-{os.urandom(4).hex()}", model

    def fact(self, fact: Structure, below: int | None, thread: str) -> None:
        values = fact._asdict()
        kind = type(fact).__name__.lower()
        self._append({"type": kind, "model": self._tag, "below": below, "by": thread, **values})

    def bound(self, lower: int) -> None:
        if lower > self._lower:
            self._lower = lower
            self._append({"type": "bound", "cost": lower, "exact": self._exact})

    def solution(self, cost: int, values: Sequence[int], incumbent: Ints | None) -> None:
        inner = {"model": self._tag, "guide": None if incumbent is None else incumbent.tolist()}
        self._append({"type": "solution", "cost": cost, "values": values, **inner})

    def threads(self, threads: Iterable[ThreadStats]) -> None:
        for stats in threads:
            self._append(
                {"type": "thread", "stats": asdict(replace(stats, doing="starting", memory=0))}
            )

    def flush(self, pool: Pool, last: bool = False) -> None:
        """The log first, since the model and the searches may rest on its best solution."""
        now = time.monotonic()
        if not last and self._failed_at and now < self._failed_at + _RETRY_SECONDS:
            return
        try:
            self._log.flush()
            if (last or now >= self._due) and not (pool.closed and pool.cost is not None):
                self._save_arrays(pool)
        except OSError as error:
            if not self._failed_at:
                self._warn(f"cannot save the checkpoint ({error.strerror}); solving goes on")
            self._failed_at = time.monotonic()
        else:
            self._failed_at = None

    def _save_arrays(self, pool: Pool) -> None:
        if self._unsaved:
            write_atomically(self._folder / "model.npz", model_file.dump(self._unsaved, self._tag))
            self._unsaved = None
        began, searched = time.monotonic(), sum(each.seconds for each in pool.searches.values())
        if searched != self._searched:
            data = search_file.dump(pool.searches.values(), self._tag, pool.cutoff)
            write_atomically(self._folder / "searches.npz", data)
        self._searched, now = searched, time.monotonic()
        self._due = now + max(_ARRAYS_SECONDS, (now - began) / _SAVING_SHARE)

    def _searches(self, cutoff: int | None) -> list[Search]:
        path = self._folder / "searches.npz"
        if not path.exists():
            return []
        try:
            searches, tag, below = search_file.load(path)
        except Exception as error:  # NumPy and zipfile raise many kinds
            self._warn(f"{path} is damaged ({error}); the searches start again")
            return []
        return searches if tag == self._tag and audit.covers(below, cutoff) else []

    def close(self) -> None:
        self._log.close()

    def _append(self, record: Record) -> None:
        self._log.append(record | {"problem": self._identity})

    def _records(self) -> list[Record]:
        records = list(self._log.read())
        if any(record["type"] == "header" and record["version"] > VERSION for record in records):
            raise InputError("a later release wrote this checkpoint", str(self._folder))
        if records and records[0]["problem"] != self._identity:
            self._identity = identity(self._problem, records[0]["problem"])
        if any(record["problem"] != self._identity for record in records):
            raise InputError("this checkpoint is of another problem", str(self._folder))
        if damaged := self._log.damaged:
            more = f" and {len(damaged) - 1} more" if len(damaged) > 1 else ""
            self._warn(f"{self._log.path}: skipped damaged line {damaged[0]}{more}")
        self._append({"type": "header", "version": VERSION})
        return records

    def _model(self, cutoff: int | None) -> Model | None:
        path = self._folder / "model.npz"
        if not path.exists():
            return None
        try:
            model, tag = model_file.load(path)
        except Exception as error:  # NumPy and zipfile raise many kinds
            self._warn(f"{path} is damaged ({error}); bounds are kept, but not cores")
            return None
        if not (
            audit.covers(model.below, cutoff) and tag.startswith(f"{self._identity}-{self._preset}")
        ):
            return None
        self._tag = tag
        return model


def identity(problem: Problem, stored: str | None = None) -> str:
    """The `stored` one, if that is what an earlier format called this problem."""
    own = _digest(problem, 4)
    if stored in (None, own):
        return own
    return stored if any(_digest(problem, version) == stored for version in (3, 2)) else own


def _digest(problem: Problem, version: int) -> str:
    """Saved costs are in the solver's units, so those count as well as the file's content."""
    units = problem.units
    digest = hashlib.sha256(f"{units.decimals} {units.offset} {units.maximize} ".encode())
    digest.update((problem.digest or repr((problem.domains, problem.top))).encode())
    digest.update(problem.variant.encode())
    for function in () if problem.digest else problem.functions:
        for part in function.stored_in(version):
            table = isinstance(part, Table) and (part.scope, part.costs.tolist())
            digest.update(repr(table or part).encode())
    return digest.hexdigest()[:16]
