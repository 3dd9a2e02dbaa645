"""Problem files. A reader is imported when its format is first met, to keep start-up short."""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module

from hslub.formats.atomic import save
from hslub.formats.compression import compress, decompress, split_suffix
from hslub.formats.source import (
    ALL_FORMATS,
    FORMATS,
    Source,
    StrPath,
    fingerprint,
    load,
    within_memory,
)
from hslub.formats.text import normalise
from hslub.problem.errors import InputError
from hslub.problem.garbage import collector_paused
from hslub.problem.problem import Problem, require_problem
from hslub.problem.quoting import printable, quoted

__all__ = ["FORMATS", "parse", "read", "write"]

OnProgress = Callable[[float], None]
_READERS = {"lg": "uai", "cnf": "wcnf", "wbo": "opb", "pb": "opb", "xml": "xcsp"}
_READERS |= {"lp": "mip", "mps": "mip", "coo": "qubo", "mzn": "flatzinc", "fzn": "flatzinc"}


def read(
    path: StrPath,
    *,
    format: str | None = None,
    evidence: StrPath | None = None,
    data: Sequence[StrPath] = (),
    on_progress: OnProgress | None = None,
) -> Problem:
    """Read a problem from a file, plain or compressed, or from standard input if `path` is "-".

    The suffix picks the format unless `format` names one. `data` is for a MiniZinc model.
    `on_progress` is called now and then with the fraction read.
    A file that cannot be used raises InputError, and each of
    the problem's `warnings` is also issued as a UserWarning.
    """
    source = load(path, format, evidence, data)
    problem = parse(source, on_progress)
    for text in problem.warnings:
        warnings.warn(f"{source.label}: {text}", stacklevel=2)
    return problem


def write(problem: Problem, path: StrPath) -> None:
    """Write a problem atomically as .wcsp or .cfn, compressed if .gz, .bz2 or .xz follows.

    A path that cannot be written, or a format that cannot hold the problem, raises InputError.
    """
    from hslub.formats import writer

    require_problem(problem, "write")
    name = os.fspath(path)
    plain, compression = split_suffix(name)
    spell = {".wcsp": writer.wcsp, ".cfn": writer.cfn}.get(os.path.splitext(plain)[1].lower())
    try:
        if spell is None:
            raise InputError("a problem can only be written as .wcsp or .cfn")
        text = spell(problem)
    except InputError as error:
        raise InputError(error.cause, printable(name)) from None
    save(path, compress(text.encode(), compression))


def parse(source: Source, on_progress: OnProgress | None = None) -> Problem:
    if source.format not in ALL_FORMATS:
        raise InputError(f"{quoted(source.format)} is not a known format", source.label)
    family = source.format.partition("-")[0]
    reader = import_module(f"{__name__}.{_READERS.get(family, family)}")
    report = on_progress or (lambda fraction: None)

    def vet(start: bytes) -> None:
        """The start of a sound file is read without fault up to its last line."""
        lines = normalise(start[: start.rfind(b"\n") + 1 or None], source.label).rstrip()
        try:
            reader.parse(lines, source, lambda fraction: report(0.0))
        except InputError as error:
            if not (error.line or 0) > lines.count(b"\n") > 0:
                raise

    with collector_paused(), within_memory(source.label):
        text = decompress(source.data, source.label, vet)
        digest = fingerprint(text, source.evidence)
        text = normalise(text, source.label)
        problem: Problem = reader.parse(text, source, report)
    report(1.0)
    return replace(problem, digest=digest)
