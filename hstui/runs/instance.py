"""The run's own copy of its input, so that it never depends on the original again."""

import contextlib
import os
import time
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from pathlib import Path
from threading import Thread
from typing import Any

from hslub import InputError, Options, Problem
from hslub.appkit import READING, Source, load, parse
from hstui.runs.folder import Run, write_private
from hstui.runs.records import Manifest

OnProgress = Callable[[float], None]
_EXACT = ("ub", "within", "target")  # options that are stored as text
_LONG = ("start", "distinct")  # options whose values are too long to show
_WORTH_PACKING = 64 * 1024
_COMPRESSED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ")


@dataclass(frozen=True)
class Instance:
    """An input that was read without fault, ready to be stored."""

    source: Source
    path: str | None
    problem: Problem
    packed: bytes | None

    def manifest(self, options: Options, output: Path | None = None) -> Manifest:
        chosen = {field.name: getattr(options, field.name) for field in fields(options)}
        del chosen["time_limit"]
        chosen |= {name: str(chosen[name]) for name in _EXACT if chosen[name] is not None}
        if isinstance(options.start, Mapping):
            self.problem.indices(options.start, missing=0)
            chosen["start"] = {
                n: v if isinstance(v, str) else int(v) for n, v in options.start.items()
            }
        elif options.start is not None:
            chosen["start"] = list(map(int, options.start))
        if options.distinct is not None:
            from hslub.appkit.lists import chosen_variables

            chosen["distinct"] = list(chosen_variables(self.problem, options.distinct))
        return Manifest(
            created=round(time.time(), 3),
            name=os.path.basename(self.path) if self.path else "stdin",
            source=self.source.name,
            path=self.path,
            format=self.source.format,
            sha256=self.source.sha256,
            packed=self.packed is not None,
            evidence_crc=_crc(self.source.evidence),
            variables=len(self.problem.domains),
            functions=len(self.problem.functions),
            maximize=self.problem.units.maximize,
            options=chosen,
            output=None if output is None else str(output.absolute()),
            warnings=list(self.problem.warnings),
        )

    def store(self, run: Run) -> None:
        write_private(run.instance_file, self.packed or self.source.data)
        if self.source.evidence is not None:
            write_private(run.evidence_file, self.source.evidence)


def read_instance(
    path: str,
    format: str | None = None,
    on_progress: OnProgress | None = None,
    evidence: str | None = None,
) -> Instance:
    """Parse a file, or "-". It is hashed and deflated meanwhile, on a core that would idle."""
    source = load(path, format, evidence)
    packed: list[bytes] = []

    def prepare() -> None:
        with contextlib.suppress(InputError, MemoryError):  # the parser reports these
            hash(source.sha256)  # which the source then remembers
            if len(source.data) > _WORTH_PACKING and not source.data.startswith(_COMPRESSED):
                packed.append(zlib.compress(source.data, 1))

    helper = Thread(target=prepare, daemon=True)
    helper.start()
    problem = parse(source, on_progress)
    helper.join()
    where = None if path == "-" else os.path.abspath(path)
    return Instance(source, where, problem, packed[0] if packed else None)


def stored_options(stored: dict[str, Any]) -> Options:
    known = {field.name for field in fields(Options)}
    chosen = {name: value for name, value in stored.items() if name in known}
    chosen |= {name: Decimal(chosen[name]) for name in _EXACT if chosen.get(name) is not None}
    return Options(**chosen)


def unusual(stored: dict[str, Any]) -> list[str]:
    """The options that are not the defaults, as people read them."""
    defaults = {field.name: field.default for field in fields(Options)}
    return [
        name.replace("_", "-") + ("" if value is True or name in _LONG else f" {value}")
        for name, value in stored.items()
        if value != defaults.get(name, value)
    ]


def stored_problem(run: Run, on_progress: OnProgress | None = None) -> Problem:
    """Parse the run's copy; if that is damaged, the original file, provided it is unchanged."""
    manifest = run.manifest
    if manifest.reading > READING:
        raise InputError("a later release read its instance: upgrade", f"run {run.id}")
    for read in (_copy, _original):
        with contextlib.suppress(OSError, InputError, zlib.error):
            source = read(run)
            if (
                source is not None
                and source.sha256 == manifest.sha256
                and _crc(source.evidence) == manifest.evidence_crc
            ):
                break
    else:
        cause = "its copy of the instance is damaged, and the original file is gone or changed"
        raise InputError(cause, f"run {run.id}")
    return parse(replace(source, reading=manifest.reading), on_progress)


def read_otherwise(run: Run, problem: Problem) -> Problem | None:
    """The run's problem, if its release made another problem of the file than we do now."""
    if run.manifest.reading == READING or not (problem.variant or problem.warnings):
        return None  # wherever readings differ, the later one leaves one of these marks
    own = stored_problem(run)
    return None if (own.variant, own.warnings) == (problem.variant, problem.warnings) else own


def _copy(run: Run) -> Source | None:
    manifest = run.manifest
    data = run.instance_file.read_bytes()
    return Source(
        name=manifest.source,
        format=manifest.format,
        data=zlib.decompress(data) if manifest.packed else data,
        evidence=_evidence(run),
    )


def _original(run: Run) -> Source | None:
    path = run.manifest.path
    if not path or not os.path.isfile(path):
        return None
    source = load(path, run.manifest.format)
    if _crc(source.evidence) == run.manifest.evidence_crc:
        return source
    return replace(source, evidence=_evidence(run))


def _evidence(run: Run) -> bytes | None:
    return None if run.manifest.evidence_crc is None else run.evidence_file.read_bytes()


def _crc(data: bytes | None) -> int | None:
    return None if data is None else zlib.crc32(data)
