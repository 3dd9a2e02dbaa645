"""A MiniZinc model as FlatZinc, by the user's own `minizinc` and our library."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from hslub.formats.compression import decompress, split_suffix
from hslub.formats.data_files import DATA_SUFFIXES
from hslub.formats.flatzinc.additions import Additions
from hslub.formats.source import Compiled, Source, label, read_bytes
from hslub.formats.text import decode
from hslub.problem.errors import InputError
from hslub.problem.quoting import printable

_MOST_LINES = 12  # of an error


def configuration(program: str) -> dict[str, object]:
    """What tells MiniZinc of the solver. Even to compile, the program must exist."""
    return {
        "id": "org.hstui.hstui",
        "name": "hstui",
        "description": "HS-lub, an exact anytime solver",
        "version": metadata.version("hstui"),
        "mznlib": str(Path(__file__).with_name("library")),
        "executable": program,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def minizinc(arguments: Sequence[str], source: str | None = None, given: str = "") -> str:
    """What it prints. If it fails, its own words are the cause."""
    try:
        done = subprocess.run(
            ["minizinc", *arguments],
            input=given,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError:
        cause = "this takes MiniZinc, and no minizinc is on the PATH: install it (minizinc.org)"
        raise InputError(cause, source) from None
    if done.returncode:
        blocks = re.split(r"\n\s*\n", done.stderr.strip())
        errors = "\n".join(b for b in blocks if not b.startswith("Warning")) or done.stderr
        lines = [printable(line.strip()) for line in errors.splitlines() if line.strip(" ^")]
        said = " ".join(lines[:_MOST_LINES]) or f"exit status {done.returncode}"
        raise InputError(f"minizinc says: {said}", source)
    return done.stdout


def compile_model(model: str, data: Sequence[str], content: bytes | None = None) -> Source:
    """Each of `data` is a .dzn or .json file, or an assignment such as n=8."""
    with tempfile.TemporaryDirectory() as folder:
        files = [_file(model, content or read_bytes(model), ".mzn", Path(folder, "model"))]
        files += [_data(each, Path(folder, str(place))) for place, each in enumerate(data)]
        try:
            text, compiled = _compiled([word for own in files for word in own], Path(folder))
        except InputError as error:
            cause = re.sub(rf"{re.escape(os.path.realpath(folder))}/\w+/", "", error.cause)
            raise InputError(cause, label(model)) from None
    return Source(model, "mzn", text, compiled=compiled._replace(data=data))


def _compiled(files: list[str], folder: Path) -> tuple[bytes, Compiled]:
    solver, more, flat, script = (folder / f"hstui.{s}" for s in ("msc", "mzn", "fzn", "ozn"))
    solver.write_text(json.dumps(configuration(sys.executable), ensure_ascii=False), "utf-8")
    common = ["--solver", str(solver), *files]
    about = _json(minizinc([*common, "--model-interface-only"]))
    types = _json(minizinc([*common, "--model-types-only"]))["var_types"]["vars"]
    sources = [*(x for x in files if x.endswith(".mzn")), *about.get("included_files", ())]
    texts = (read_bytes(x).decode("utf-8", "replace") for x in sources if os.path.isfile(x))
    more.write_text((additions := Additions(about, types, "\n".join(texts))).items(), "utf-8")
    printed = minizinc([*common, str(more), "--compile", "--fzn", str(flat), "--ozn", str(script)])
    text = re.sub(rb"(?m)^%.*\n", b"", read_bytes(str(flat)))  # which name this folder
    return text, Compiled(script.read_text("utf-8", "replace"), additions.enums(printed))


def _data(given: str, folder: Path) -> list[str]:
    if "=" in given and not os.path.lexists(given):
        return ["-D", given]
    content, suffix = read_bytes(given), Path(split_suffix(given)[0]).suffix.lower()
    if suffix not in (".mzn", *DATA_SUFFIXES):
        raise InputError("a model's data must be in a .dzn, .json or .mzn file", label(given))
    return _file(given, content, suffix, folder)


def _file(name: str, content: bytes, suffix: str, folder: Path) -> list[str]:
    """Arguments for it. MiniZinc only takes plain UTF-8 files, so any other is copied as one."""
    text = decompress(content, label(name))
    text = text if text.isascii() and b"\0" not in text else decode(text, label(name)).encode()
    text = re.sub(rb"\r(?!\n)", b"\n", text)  # or a comment would run to the end of the file
    if text == content and name.endswith(suffix) and os.path.isfile(name):
        return [os.path.abspath(name)]
    folder.mkdir()
    (copy := folder / Path(split_suffix(name)[0]).with_suffix(suffix).name).write_bytes(text)
    return ["-I", os.path.dirname(os.path.abspath(name)), str(copy)]


def _json(printed: str) -> Any:
    return json.JSONDecoder().raw_decode(printed, printed.index("{"))[0]
