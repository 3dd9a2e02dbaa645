"""Finding the instances of a batch, and naming them."""

import bz2
import contextlib
import gzip
import lzma
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import NoReturn

from hslub import InputError
from hslub.appkit import DATA_SUFFIXES, FORMATS, Source, load, models_for, reason, split_suffix
from hstui.wording import printable

Loader = Callable[[Path], Source]
_MARKS = {
    "xml": re.compile(rb"<instance"),
    "pb": re.compile(rb"#variable=|\b(?i:min|max|soft) ?:|(=|\xe2\x89[\xa4\xa5])\s*[+-]?\d+\s*;"),
}
"""What an instance holds near its start, where most files with its suffix are something else."""
_OWN_JSON = re.compile(
    rb'\Z|\[\]|\[\{"run": |\{"run": "[^"]*"\}|\{"status": "\w+", "lower_bound": '
    rb'|\{\s+"version": \d+,\s+"instance": .*\s+"sha256": '
)
"""How exports and the output of --json begin. A file that a shell has just opened is empty."""
_OPENERS = {".gz": gzip.GzipFile, ".bz2": bz2.BZ2File, ".xz": lzma.LZMAFile, ".lzma": lzma.LZMAFile}
_START_BYTES = 2**16


def find_instances(arguments: Sequence[str]) -> list[Path]:
    """Absolute paths, each once: the files named, and those of a known format in the folders.

    A MiniZinc model with data files is one instance for each of those, which stands for it.
    """
    found, named = list[Path](), _model_in(arguments)
    for argument in arguments:
        if argument == "-":
            raise InputError("a batch reads files, not standard input")
        if not os.path.lexists(argument):
            raise InputError("no such file or folder", argument)
        if not os.path.isdir(argument):
            found.append(Path(argument))
        elif inside := sorted(_walk(argument, named is not None)):
            found += inside
        else:
            suffixes = ", ".join(f".{name}" for name in FORMATS)
            raise InputError(f"this folder holds no instance ({suffixes})", argument)
    paths = dict.fromkeys(path.parent.resolve() / path.name for path in found)
    data = [path for path in paths if path.suffix in DATA_SUFFIXES]
    models = {model for path in data for model in ([named] if named else models_for(path))}
    return [path for path in paths if path not in models]


def loader_for(arguments: Sequence[str]) -> Loader:
    """A data file is for the one MiniZinc model that is named, or else for the one beside it."""
    model = _model_in(arguments)
    return lambda path: (
        load(model, data=[path]) if model and path.suffix in DATA_SUFFIXES else load(path)
    )


def _model_in(arguments: Sequence[str]) -> Path | None:
    models = [Path(argument) for argument in arguments if argument.endswith(".mzn")]
    return models[0].parent.resolve() / models[0].name if len(models) == 1 else None


def name_instances(paths: Sequence[Path], others: dict[Path, str]) -> dict[Path, str]:
    """Each file's name, with as many of its folders as tell it from the rest and from `others`."""
    endings = Counter(ending for path in {*paths, *others} for ending in _endings(path))
    names, taken = {}, set(others.values())
    for path in paths:
        own = _endings(path)
        unique = (ending for ending in own if endings[ending] == 1)
        numbered = (f"{own[-1]}~{number}" for number in count(2))
        names[path] = next(name for name in chain(unique, own[-1:], numbered) if name not in taken)
        taken.add(names[path])
    return names


def _endings(path: Path) -> list[str]:
    return [printable("/".join(path.parts[-length:])) for length in range(1, len(path.parts))]


def _walk(top: str, has_model: bool) -> Iterator[Path]:
    def refuse(error: OSError) -> NoReturn:
        raise InputError(f"cannot read it: {reason(error)}", error.filename)

    seen = set()
    for folder, folders, files in os.walk(top, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(_visible(folders))
        for name in _visible(files):
            path = Path(folder, name)
            is_data = path.suffix in DATA_SUFFIXES and (has_model or models_for(path))
            if (is_data and not _is_result(path)) or _is_instance(path):
                yield path


def _is_result(path: Path) -> bool:
    if path.suffix == ".json" and path.is_file():
        with contextlib.suppress(OSError):
            return _OWN_JSON.match(_start_of(path)) is not None
    return False


def _is_instance(path: Path) -> bool:
    """A file that cannot be looked into counts as one, so that the batch reports its fault."""
    kind = Path(split_suffix(path.name)[0]).suffix[1:].lower()
    if kind in FORMATS and kind in _MARKS and path.is_file():
        with contextlib.suppress(OSError, EOFError, zlib.error, lzma.LZMAError):
            return _MARKS[kind].search(_start_of(path).replace(b"\0", b"")) is not None
    return kind in FORMATS


def _start_of(path: Path) -> bytes:
    suffix = path.suffix.lower()
    opener = _OPENERS.get(suffix)
    with opener(path) if opener else path.open("rb") as file:
        start: bytes = file.read(_START_BYTES)
    return start


def _visible(names: list[str]) -> Iterable[str]:
    return (name for name in names if not name.startswith("."))
