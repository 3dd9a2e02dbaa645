"""The three forms in which a solution is exported."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import PurePath

from hslub.formats import exact_json
from hslub.formats.atomic import save
from hslub.formats.source import StrPath
from hslub.problem.problem import Problem
from hslub.problem.units import Value

JSON_VERSION = 1
CSV_HEADER = ["variable", "value", "index"]

# What a spreadsheet would turn into a formula, a number, a truth value or a date.
_NOT_TEXT = re.compile(
    r"[-=+@'.($#\d\s]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?[-/ ]?\d+$",
    re.IGNORECASE,
)


def write_solution(
    path: StrPath,
    problem: Problem,
    solution: Sequence[int],
    *,
    status: str,
    lower_bound: Value | None,
    upper_bound: Value | None,
    sha256: str,
) -> None:
    """Write atomically, as JSON or CSV if the suffix says so and otherwise as toulbar2's .sol."""
    indices = [int(value) for value in solution]
    suffix = PurePath(path).suffix.lower()
    if suffix == ".json":
        record = {
            "version": JSON_VERSION,
            "instance": problem.name,
            "sha256": sha256,
            "status": str(status),
            "cost": problem.evaluate(indices),
            "lower_bound": lower_bound,
            "upper_bound": upper_bound,
            "solution": indices,
            "assignment": dict(_named(problem, indices)),
        }
        lines = (f'  "{key}": {exact_json.dumps(value)}' for key, value in record.items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
    elif suffix == ".csv":
        text = _csv(problem, indices)
    else:
        text = " ".join(map(str, indices)) + "\n"
    save(path, text.encode())


def _named(problem: Problem, indices: list[int]) -> list[tuple[str, str]]:
    return [
        (problem.variable_name(variable), problem.value_name(variable, value))
        for variable, value in enumerate(indices)
    ]


def _csv(problem: Problem, indices: list[int]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(CSV_HEADER)
    for (variable, value), index in zip(_named(problem, indices), indices, strict=True):
        writer.writerow(
            [_as_text(variable), index if value == str(index) else _as_text(value), index]
        )
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to see UTF-8


def _as_text(name: str) -> str:
    return f"'{name}" if _NOT_TEXT.match(name) else name
