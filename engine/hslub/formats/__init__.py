"""Problem files. A reader is imported when its format is first met, to keep start-up short."""

import gc
from collections.abc import Callable
from importlib import import_module

from hslub.errors import InputError
from hslub.formats.compression import decompress
from hslub.formats.source import FORMATS, Source, StrPath, load, within_memory
from hslub.formats.text import normalise, quoted
from hslub.problem import Problem

__all__ = ["FORMATS", "parse", "read"]

OnProgress = Callable[[float], None]
_READERS = {"lg": "uai", "cnf": "wcnf"}


def read(
    path: StrPath, *, format: str | None = None, on_progress: OnProgress | None = None
) -> Problem:
    """Read a problem from a file, plain or compressed, or from standard input if `path` is "-".

    The suffix picks the format unless `format` names one. `on_progress` is called now and
    then with the fraction read. A file that cannot be used raises InputError.
    """
    return parse(load(path, format), on_progress)


def parse(source: Source, on_progress: OnProgress | None = None) -> Problem:
    if source.format not in FORMATS:
        raise InputError(f"{quoted(source.format)} is not a known format", source.label)
    reader = import_module(f"{__name__}.{_READERS.get(source.format, source.format)}")
    report = on_progress or (lambda fraction: None)
    # Readers make many small objects and no cycles; collecting meanwhile only costs time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        with within_memory(source.label):
            text = normalise(decompress(source.data, source.label), source.label)
            problem: Problem = reader.parse(text, source, report)
    finally:
        if collecting:
            gc.enable()
    report(1.0)
    return problem
