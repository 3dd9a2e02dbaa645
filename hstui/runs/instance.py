"""The run's own copy of its problem, so that it never depends on the file or its reader again."""

import contextlib
import os
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, Self

from hslub import InputError, Options, Problem
from hslub.appkit import Stored, has_goals, load, parse, restore, store
from hstui.runs.folder import Run, write_private
from hstui.runs.records import Manifest

OnProgress = Callable[[float], None]
_EXACT = ("ub", "within", "target")  # options that are stored as text
_LONG = ("start", "near", "distinct")  # options whose values are too long to show


@dataclass(frozen=True)
class Instance:
    """A problem that was read without fault, or built, and is ready to be stored."""

    problem: Problem
    stored: Stored
    source: str  # as the command named it
    path: str | None
    format: str

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """One from a program, which has no file to be known by."""
        digest = problem.digest or store(problem).fingerprint
        return cls(own := replace(problem, digest=digest), store(own), own.name, None, "python")

    def changed(self, problem: Problem) -> Self:
        """Another problem, which was made from this one."""
        own = self.of(problem)
        return replace(self, problem=own.problem, stored=own.stored)

    def manifest(self, options: Options, output: Path | None = None) -> Manifest:
        problem = self.problem
        chosen = {field.name: getattr(options, field.name) for field in fields(options)}
        del chosen["time_limit"]
        chosen |= {name: str(chosen[name]) for name in _EXACT if chosen[name] is not None}
        if has_goals(options) or options.repair:
            from hslub.appkit.goals import require_answerable

            require_answerable(problem, options)
        chosen |= {name: _storable(problem, chosen[name]) for name in ("start", "near")}
        chosen |= {name: chosen[name] and [*chosen[name]] for name in ("goals", "front")}
        if options.distinct is not None:
            from hslub.appkit.lists import chosen_variables

            chosen["distinct"] = list(chosen_variables(problem, options.distinct))
        name = os.path.basename(self.path) if self.path else self.source
        name = f"{problem.name}.mzn" if self.format == "mzn" else name  # with its data
        return Manifest(
            created=round(time.time(), 3),
            name="stdin" if name == "-" else name,
            source=self.source,
            path=self.path,
            format=self.format,
            sha256=problem.digest or "",
            fingerprint=self.stored.fingerprint,
            variables=len(problem.domains),
            functions=len(problem.functions),
            maximize=problem.units.maximize,
            rounding_error=problem.rounding_error,
            options=chosen,
            output=None if output is None else str(output.absolute()),
            warnings=list(problem.warnings),
        )

    def store(self, run: Run) -> None:
        write_private(run.problem_file, self.stored.data)


def _storable(problem: Problem, given: Any) -> dict[str, int | str] | list[int] | None:
    if not isinstance(given, Mapping):
        return None if given is None else list(map(int, given))
    values = enumerate(problem.indices(given, missing=-1))
    return {problem.variable_name(x): problem.names.label(x, v) for x, v in values if v >= 0}


def read_instance(
    path: str,
    format: str | None = None,
    on_progress: OnProgress | None = None,
    evidence: str | None = None,
    data: Sequence[str] = (),
) -> Instance:
    """Parse a file, or "-"."""
    problem = parse(source := load(path, format, evidence, data), on_progress)
    where = None if path == "-" else os.path.abspath(source.name)
    named = " ".join([source.name, *(source.compiled.data if source.compiled else ())])
    kind = "xcsp3" if problem.modelled and source.format.startswith("xml") else source.format
    return Instance(problem, store(problem), named, where, kind)


def stored_options(stored: dict[str, Any]) -> Options:
    known = {field.name for field in fields(Options)}
    chosen = {name: value for name, value in stored.items() if name in known}
    chosen |= {name: Decimal(chosen[name]) for name in _EXACT if chosen.get(name) is not None}
    return Options(**chosen)


def unusual(stored: dict[str, Any]) -> list[str]:
    """The options that are not the defaults, as people read them."""
    defaults = {field.name: field.default for field in fields(Options)}
    return [
        name.replace("_", "-") + ("" if value is True or name in _LONG else f" {_spelled(value)}")
        for name, value in stored.items()
        if value != defaults.get(name, value)
    ]


def _spelled(value: object) -> str:
    return ",".join(value) if isinstance(value, list) else str(value)


def stored_problem(run: Run, on_progress: OnProgress | None = None) -> Problem:
    """The run's copy; if that is damaged, its file, provided that it still reads the same."""
    manifest = run.manifest
    if manifest.version == 1:
        from hstui.runs.format_1 import reread

        return reread(run, on_progress).problem
    with contextlib.suppress(OSError, zlib.error):
        return restore(run.problem_file.read_bytes())
    if manifest.path and os.path.isfile(manifest.path):
        with contextlib.suppress(InputError):
            again = read_instance(
                manifest.path, manifest.format.replace("xcsp3", "xml"), on_progress
            )
            if again.stored.fingerprint == manifest.fingerprint:
                return again.problem
    cause = "its copy of the problem is damaged, and the original file is gone or changed"
    raise InputError(cause, f"run {run.id}")


def stored_model(run: Run) -> Problem | None:
    """Its problem, if that is of a MiniZinc or XCSP3 model and can be had."""
    with contextlib.suppress(InputError):
        if run.manifest.format in ("mzn", "fzn", "xcsp3"):
            return stored_problem(run)
    return None


def misreading(run: Run) -> str | None:
    """What to say of a run that kept only its file, if that now reads as another problem."""
    if run.manifest.version > 1:
        return None
    from hstui.runs.format_1 import reread

    with contextlib.suppress(InputError):  # which is reported where the problem is needed
        if cause := reread(run).difference:
            return f"run {run.id} is of another problem than {run.manifest.name} now gives: {cause}"
    return None


def require_same_reading(run: Run) -> None:
    if text := misreading(run):
        raise InputError(f"{text}. It can be viewed and exported; to go on, start a new run")
