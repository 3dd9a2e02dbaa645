"""A MiniZinc model as FlatZinc, by the user's own `minizinc` and our library."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from hslub.formats.source import Compiled, Source, label, read_bytes
from hslub.problem.errors import InputError
from hslub.problem.quoting import printable

_MARK = "enum for hstui:"
_MOST_LINES = 12  # of an error


def configuration() -> dict[str, object]:
    """What tells MiniZinc of the solver, but for the program to run."""
    return {
        "id": "org.hstui.hstui",
        "name": "hstui",
        "description": "HS-lub, an exact anytime solver",
        "version": metadata.version("hstui"),
        "mznlib": str(Path(__file__).with_name("library")),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def minizinc(arguments: Sequence[str], source: str, given: str = "") -> str:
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


def compile_model(model: str, data: Sequence[str]) -> Source:
    """Each of `data` is a .dzn or .json file, or an assignment such as n=8."""
    name, files = label(model), [_argument(each) for each in (model, *data)]
    with tempfile.TemporaryDirectory() as folder:
        solver, more, flat, script = (
            Path(folder, f"hstui.{s}") for s in ("msc", "mzn", "fzn", "ozn")
        )
        solver.write_text(json.dumps(configuration(), ensure_ascii=False), "utf-8")
        common = ["--solver", str(solver), *(word for words in files for word in words)]
        about = _json(minizinc([*common, "--model-interface-only"], name))
        types = _json(minizinc([*common, "--model-types-only"], name))["var_types"]["vars"]
        enums = {x: _enums_of(types[x]) for x in about["output"] if x in types}
        used = sorted({enum for own in enums.values() for enum in own if enum})
        more.write_text(_additions(about, used), "utf-8")
        wanted = ["--compile", "--fzn", str(flat), "--ozn", str(script)]
        printed = minizinc([*common, str(more), *wanted], name)
        traced = (json.loads(line) for line in re.findall(f"{_MARK}(.*)", printed))
        words = {used[at]: own for at, own in traced if not any("to_enum(" in x for x in own)}
        known = {x: [words.get(enum) for enum in own] for x, own in enums.items() if any(own)}
        text = re.sub(rb"(?m)^%.*\n", b"", read_bytes(str(flat)))  # which name this folder
        return Source(model, "mzn", text, compiled=Compiled(script.read_text("utf-8"), known, data))


def _argument(given: str) -> list[str]:
    if "=" in given and not os.path.lexists(given):
        return ["-D", given]
    read_bytes(given)
    if not given.endswith((".mzn", ".dzn", ".json")):
        raise InputError("minizinc reads only plain .mzn, .dzn and .json files", label(given))
    return [os.path.join(".", given) if given.startswith("-") else given]


def _json(printed: str) -> Any:
    return json.JSONDecoder().raw_decode(printed, printed.index("{"))[0]


def _enums_of(kind: dict[str, Any]) -> list[str]:
    """Of each axis and then of the values, or "" for integers."""
    own = [*kind.get("dims", ["int"] * kind.get("dim", 0)), kind.get("enum_type", "int")]
    return ["" if name == "int" else name for name in own]


def _additions(about: dict[str, Any], enums: list[str]) -> str:
    """Items that tell the enums' names, and keep the variables that the output leaves out."""
    items = [
        f'constraint trace_stdout("{_MARK}[{at}," ++ '
        f"showJSON([show(hstui_each) | hstui_each in '{enum}']) ++ \"]\\n\");"
        for at, enum in enumerate(enums)
    ]
    if about["has_output_item"]:
        plain = (x for x, kind in about["output"].items() if kind["type"] in ("int", "bool"))
        items += [f"output [if false then show('{name}') else \"\" endif];" for name in plain]
    return "\n".join(items)
