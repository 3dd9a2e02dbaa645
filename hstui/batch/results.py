"""A batch's results file and the folder of solutions beside it. docs/batch.md has the format."""

import contextlib
import csv
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from hslub import InputError, Options, Status
from hslub.appkit import load, locks, read_bytes, reason, save, seconds_of, spelled, thread_count
from hstui import csv_cells
from hstui.batch.instances import Loader, name_instances
from hstui.batch.outcome import ERROR, Outcome
from hstui.runs.folder import sync
from hstui.wording import duration, printable

VERSION = 1
COLUMNS = (
    *("instance", "status", "cost", "lower_bound", "upper_bound", "seconds", "reason", "cores"),
    *("solution", "message", "path", "sha256", "options", "version", "proof"),
)
_LATER = ("proof",)  # columns that an older file of this format lacks, and does not get
_TEXT = ("instance", "solution", "message", "path")
_STATUSES = (*Status, ERROR)

Row = dict[str, str]


def _spelled(options: Options) -> str:
    """All that makes two rows comparable."""
    seconds = seconds_of(options.time_limit)
    limit = "none" if seconds is None else duration(seconds)
    stall = seconds_of(options.stall)
    return (
        f"time-limit={limit} gap={options.gap:g} algorithm={options.algorithm} "
        f"preset={options.preset} threads={thread_count(options)} seed={options.seed}"
        + (" exact=yes" if options.exact else "")
        + ("" if options.target is None else f" target={options.target}")
        + ("" if stall is None else f" stall={duration(stall)}")
    )


class Results:
    """The file is replaced whole, after the solution that a new row names is on the disk."""

    def __init__(self, path: Path, options: Options, loader: Loader = load) -> None:
        self.path, self.folder, self.load = path, path.with_suffix(".solutions"), loader
        self.names: dict[Path, str] = {}
        self._options = _spelled(options)
        self._columns = list(COLUMNS)  # and any that the user has added
        self._rows: dict[Path, Row] = {}
        self._order: dict[Path, None] = {}

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        """Read what is there, and keep other batches out."""
        try:
            self.folder.mkdir(exist_ok=True)
            descriptor = os.open(self.folder, os.O_RDONLY)
        except OSError as error:
            raise InputError(f"cannot create it: {reason(error)}", str(self.folder)) from None
        try:
            with contextlib.suppress(OSError):  # a file system without locks
                if not locks.lock(descriptor):
                    raise InputError("another batch is writing to it", str(self.path))
            try:
                self._read()
                yield
            finally:
                with contextlib.suppress(OSError):
                    self.folder.rmdir()  # if it is empty
        finally:
            os.close(descriptor)

    def plan(self, paths: Sequence[Path]) -> dict[Path, Outcome]:
        """Each instance's outcome. It waits, unless a row answers the file as it now is."""
        spelled = {Path(printable(str(path))): path for path in paths} | {p: p for p in paths}
        self._rows = {spelled.get(path, path): row for path, row in self._rows.items()}
        self._follow_moved(paths)
        self._order = dict.fromkeys([*self._rows, *paths])
        outcomes = {path: self._answer(path) or Outcome() for path in paths}
        waiting = {path: None for path in paths if outcomes[path].reason is None}
        kept = {path: row["instance"] for path, row in self._rows.items() if path not in waiting}
        self.names = kept | name_instances(list(waiting), kept)
        return outcomes

    def record(self, path: Path, outcome: Outcome) -> Outcome:
        """Store an instance's end. Returns it as stored, and without the solution."""
        name, solution = self.names[path], ""
        if outcome.solution is not None:
            try:
                solution = self._keep(name, outcome.solution)
            except InputError as error:
                outcome = outcome.failed(str(error))
        self._rows[path] = self._rows.get(path, {}) | {
            "instance": name,
            "status": outcome.state,
            "cost": csv_cells.value_cell(outcome.cost),
            "lower_bound": csv_cells.value_cell(outcome.lower),
            "upper_bound": csv_cells.value_cell(outcome.upper),
            "seconds": "" if outcome.seconds is None else f"{outcome.seconds:.3f}",
            "reason": outcome.reason or "",
            "cores": csv_cells.value_cell(outcome.cores),
            "solution": solution,
            "message": printable(" ".join(outcome.message.split())),
            "path": printable(str(path)),
            "sha256": outcome.sha256,
            "options": self._options,
            "version": str(VERSION),
            "proof": outcome.proof,
        }
        rows = (self._cells(self._rows[each]) for each in self._order if each in self._rows)
        save(self.path, csv_cells.encode([self._columns, *rows]))
        sync(self.path.parent)
        return replace(outcome, solution=None)

    def _cells(self, row: Row) -> list[str]:
        return [
            csv_cells.text_cell(row[column]) if column in _TEXT else row.get(column, "")
            for column in self._columns
        ]

    def _keep(self, name: str, solution: Sequence[int]) -> str:
        file = self.folder / f"{name}.sol"
        with contextlib.suppress(OSError):  # saving reports it
            file.parent.mkdir(parents=True, exist_ok=True)
        save(file, spelled(solution, " ").encode() + b"\n")
        sync(file.parent)
        return str(file.relative_to(self.path.parent))

    def _read(self) -> None:
        if not self.path.exists():
            return
        text = read_bytes(str(self.path)).decode("utf-8-sig", "surrogateescape")
        reader = csv.DictReader(io.StringIO(text, newline=""))
        try:
            self._columns = list(reader.fieldnames or COLUMNS)
            if not set(COLUMNS) <= {*self._columns, *_LATER}:
                raise ValueError("these are not the columns of a batch's results")
            for row in reader:
                self._check(row)
                row |= {column: csv_cells.cell_text(row[column]) for column in _TEXT}
                self._rows[Path(row["path"])] = row
        except (ValueError, csv.Error) as error:
            cause = f"{error}; it is left alone, so choose another --output"
            raise InputError(cause, str(self.path), reader.line_num) from None

    def _check(self, row: Row) -> None:
        version = row["version"] or ""
        if version.isdecimal() and int(version) > VERSION:
            raise ValueError(f"it has format {version}, and this hstui reads up to {VERSION}")
        if None in row or None in row.values() or row["status"] not in _STATUSES:
            raise ValueError("this row is damaged")
        try:
            _outcome(row)
        except (ValueError, ArithmeticError):
            raise ValueError("this row has a damaged number") from None
        if row["status"] != ERROR and row["options"] != self._options:
            theirs, ours = row["options"].split(), self._options.split()
            was = " ".join(option for option in theirs if option not in ours)
            now = " ".join(option for option in ours if option not in theirs)
            raise ValueError(f"it holds results for {was or 'other options'}, not {now}")

    def _follow_moved(self, paths: Sequence[Path]) -> None:
        """A row whose file is gone passes to a new file with the same name and content."""
        gone = {
            (printable(path.name), row["sha256"]): path
            for path, row in self._rows.items()
            if not os.path.lexists(path)
        }
        names = {name for name, _ in gone}
        for path in paths:
            new = path not in self._rows and printable(path.name) in names
            if new and (
                old := gone.pop((printable(path.name), _sha256(path, self.load) or "?"), None)
            ):
                self._rows[path] = self._rows.pop(old) | {"path": printable(str(path))}

    def _answer(self, path: Path) -> Outcome | None:
        row = self._rows.get(path)
        if row is None or row["status"] == ERROR or row["sha256"] != _sha256(path, self.load):
            return None
        return _outcome(row)


def _sha256(path: Path, load: Loader) -> str | None:
    try:
        return load(path).sha256
    except InputError:
        return None


def _outcome(row: Row) -> Outcome:
    lower, upper, cost = (
        Decimal(row[column]) if row[column] else None
        for column in ("lower_bound", "upper_bound", "cost")
    )
    seconds = Decimal(row["seconds"] or 0)
    if not all(value is None or value.is_finite() for value in (lower, upper, cost, seconds)):
        raise ValueError
    return Outcome(
        state=row["status"],
        reason=row["reason"],
        lower=lower,
        upper=upper,
        cost=cost,
        seconds=float(seconds),
    )
