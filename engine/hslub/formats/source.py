"""An input as it lies on disk, so that a run can keep its own copy."""

import hashlib
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import BinaryIO, NamedTuple, Self

from hslub.formats.compression import decompress, split_suffix, too_large
from hslub.formats.data_files import DATA_SUFFIXES, models_for
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import printable, quoted

FORMATS = (
    *("wcsp", "cfn", "uai", "lg", "wcnf", "cnf", "opb", "pb", "wbo"),
    *("lp", "mps", "qpbo", "qubo", "coo", "xml", "clq", "mzn", "fzn"),
)
CHOICES = (
    *("uai-standard", "uai-pgmpy", "uai-pyagrum"),
    *("coo-binary", "coo-spin", "opb-as-written", "opb-minus", "xml-as-written"),
)
"""Formats that also say which is meant, where a file could be read in two ways."""
ALL_FORMATS = (*FORMATS, *CHOICES)
_NOT_READ = {
    "pre": "the pedigree format",
    "bep": "the satellite format",
    "bif": "the BIF format",
}
StrPath = str | os.PathLike[str]
_PIECE = 2**22


class Compiled(NamedTuple):
    """What a MiniZinc model has beyond its FlatZinc."""

    script: str = ""  # for its output
    enums: Mapping[str, Sequence[Sequence[str] | None]] = {}
    """By variable, the names of the indices of each axis, and last those of its values."""
    data: Sequence[str] = ()  # as the user named it


@dataclass(frozen=True)
class Source:
    name: str  # as the user gave it; "-" is standard input
    format: str
    data: bytes = field(repr=False)  # possibly compressed
    evidence: bytes | None = field(default=None, repr=False)  # empty if there is to be none
    compiled: Compiled | None = field(default=None, repr=False)

    @property
    def label(self) -> str:
        """What messages call it."""
        return label(self.name)

    @property
    def stem(self) -> str:
        """The name of a problem whose format gives it none."""
        data = self.compiled.data if self.compiled else ()
        stems = (PurePath(split_suffix(label(each))[0]).stem for each in (self.name, *data))
        return "stdin" if self.name == "-" else "-".join(dict.fromkeys(stems))

    @cached_property
    def sha256(self) -> str:
        """The instance's hash: of the decompressed content, followed by any evidence."""
        with within_memory(self.label):
            return fingerprint(self.unpacked().data, self.evidence)

    def unpacked(self) -> Self:
        """However far it expands."""
        return replace(self, data=decompress(self.data, self.label, trusted=True))


def fingerprint(content: bytes, evidence: bytes | None) -> str:
    digest = hashlib.sha256(content)
    digest.update(evidence or b"")
    return digest.hexdigest()


def load(
    path: StrPath,
    format: str | None = None,
    evidence: StrPath | None = None,
    data: Sequence[StrPath] = (),
) -> Source:
    """Fetch a file, or standard input for "-", and the evidence given or that lies beside it.

    A MiniZinc model is compiled with its `data`.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected the path of a file, not {type(path).__name__}")
    name = os.fspath(path)
    if name == "-" and format is None:
        raise InputError(f"name its format with --format ({', '.join(FORMATS)})", label(name))
    if name == evidence == "-":
        raise InputError("the problem and its evidence cannot both come from standard input")
    content = read_bytes(name)
    others = [os.fspath(each) for each in ([data] if isinstance(data, str | os.PathLike) else data)]
    if format is None and name.endswith(DATA_SUFFIXES):
        name, *others = _with_model([name, *others])
    kind = _format(name, format)
    if kind == "mzn" and evidence is None:
        from hslub.formats.flatzinc.compiler import compile_model

        return compile_model(name, others, content if name == os.fspath(path) else None)
    if others:
        cause = f"only a MiniZinc model takes data, such as {label(others[0])}"
        raise InputError(f"{cause}; `hstui batch` solves several files", label(name))
    return _with_evidence(name, kind, content, evidence)


def _with_model(files: list[str]) -> list[str]:
    """Which begin with a data file. The model comes first, and is sought if it is not named."""
    if any(each.endswith(".mzn") for each in files):
        return sorted(files, key=lambda each: not each.endswith(".mzn"))
    if len(models := models_for(Path(files[0]))) == 1:
        return [str(models[0]), *files]
    if models or files[0].endswith(".dzn"):
        cause = f"{len(models) or 'no'} MiniZinc models lie beside this data"
        raise InputError(f"{cause}: name the one that it is for", label(files[0]))
    return files


def _with_evidence(name: str, kind: str, data: bytes, evidence: StrPath | None) -> Source:
    observed = kind.startswith(("uai", "lg"))
    if evidence is not None:
        if not observed:
            raise InputError("only .uai and .LG files take evidence", label(name))
        given = b"" if evidence == "none" else read_bytes(os.fspath(evidence))
        return Source(name, kind, data, given)
    if not observed or name == "-":
        return Source(name, kind, data)
    plain = split_suffix(name)[0]
    if found := _evidence_of(plain) or _evidence_of(name):
        return Source(name, kind, data, read_bytes(found))
    if near := _evidence_of(os.path.splitext(plain)[0]):
        cause = f"{label(near)} lies beside it, and may be its evidence"
        raise InputError(f"{cause}: add --evidence {label(near)}, or --evidence none", label(name))
    return Source(name, kind, data)


def _evidence_of(stem: str) -> str | None:
    return next(filter(os.path.lexists, (f"{stem}.evid", f"{stem}.EVID")), None)


def label(name: str) -> str:
    return "standard input" if name == "-" else printable(name)


def read_bytes(name: str) -> bytes:
    try:
        with within_memory(label(name)):
            if name == "-":
                if not hasattr(sys.stdin, "buffer"):
                    raise InputError("it is not open", label(name))
                return _drain(sys.stdin.buffer, name)
            with open(name, "rb") as stream:
                if os.fstat(stream.fileno()).st_size > limits.MOST_BYTES:
                    raise too_large(label(name))
                return _drain(stream, name)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file", label(name)) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", label(name)) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {reason(error)}", label(name)) from None


def reason(error: Exception) -> str:
    """The operating system's words, without the path."""
    return str(getattr(error, "strerror", None) or error).lower()


@contextmanager
def within_memory(name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError("it is too large for the memory available", name) from None


@contextmanager
def placed(name: str) -> Iterator[None]:
    """For flattening a model, which knows nothing of the file."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.source or name, error.line) from None
    except OverflowError as error:
        raise InputError(f"its numbers are too large: {error}", name) from None
    except RecursionError:
        raise InputError("its expressions are nested too deeply", name) from None


def _drain(stream: BinaryIO, name: str) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(_PIECE):
        pieces.append(piece)
        size += len(piece)
        if size > limits.MOST_BYTES:
            raise too_large(label(name))
    return b"".join(pieces)


def _format(name: str, given: str | None) -> str:
    suffix = PurePath(split_suffix(name)[0]).suffix
    kind = (suffix if given is None else given).lower().removeprefix(".")
    if kind in ALL_FORMATS:
        return kind
    if kind in _NOT_READ:
        raise InputError(f"{_NOT_READ[kind]} (.{kind}) is not supported", label(name))
    known = ", ".join(FORMATS)
    if given is not None:
        raise InputError(f"the format must be one of {known}, not {quoted(given)}")
    fault = f"{quoted(suffix)} is not a known suffix" if suffix else "it has no suffix"
    raise InputError(f"{fault}: name its format with --format ({known})", label(name))
