"""Reading a solution, whose form is told from its content."""

import csv
import json
import os
import re
from collections.abc import Iterator

from hslub.formats import numerals
from hslub.formats.compression import decompress
from hslub.formats.solutions.writing import CSV_HEADER, JSON_VERSION
from hslub.formats.source import StrPath, label, read_bytes, within_memory
from hslub.formats.text import normalise, without_comments
from hslub.problem.errors import InputError
from hslub.problem.functions import SparseTable
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_COLUMN = f'"?(?:{"|".join(CSV_HEADER)})"?'
_CSV_HEADER = re.compile(rf"^ *{_COLUMN} *([,; ]) *{_COLUMN}(?!\w)", re.IGNORECASE | re.MULTILINE)


def read_solution(path: StrPath, problem: Problem) -> tuple[int, ...]:
    """A value index for each variable. Whether that satisfies the problem is not checked."""
    name = os.fspath(path)
    assignment = _Assignment(problem, label(name))
    with within_memory(label(name)):
        data = normalise(decompress(read_bytes(name), label(name)), label(name))
        text = without_comments(data).decode()
        if text.lstrip().startswith(("{", "[")):
            _read_json(text, assignment)
        elif header := _CSV_HEADER.search(text):
            _read_csv(text, header[1], assignment)
        elif _is_maxsat_output(text, problem):
            _read_maxsat_output(text, assignment)
        else:
            _read_tokens(text, assignment)
    return assignment.complete()


class _Assignment:
    def __init__(self, problem: Problem, source: str) -> None:
        self.problem = problem
        self.source = source
        self.line: int | None = None
        self.size = len(problem.domains)
        self.names = {problem.variable_name(variable): variable for variable in range(self.size)}
        self._values: dict[int, int] = {}

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)

    def miscounted(self, count: int) -> InputError:
        return self.error(f"it has {count} values, but the problem has {self.size} variables")

    def variable(self, token: str) -> int:
        variable = self.names.get(token, numerals.integer(token))
        if variable is None or not 0 <= variable < self.size:
            raise self.error(f"the problem has no variable {quoted(token)}")
        return variable

    def assign(self, variable: int, token: str) -> None:
        problem = self.problem
        name = quoted(problem.variable_name(variable))
        names = problem.value_names[variable] if problem.value_names else None
        if names:
            value = names.index(token) if token in names else numerals.integer(token)
        else:
            value = numerals.integer(token.removeprefix("v"))
        if value is None or not 0 <= value < problem.domains[variable]:
            raise self.error(f"variable {name} has no value {quoted(token)}")
        if self._values.setdefault(variable, value) != value:
            raise self.error(f"variable {name} is given two different values")

    def assign_all(self, tokens: list[str]) -> None:
        if len(tokens) != self.size:
            raise self.miscounted(len(tokens))
        for variable, token in enumerate(tokens):
            self.assign(variable, token)

    def complete(self) -> tuple[int, ...]:
        for name, variable in self.names.items():
            if variable not in self._values:
                raise InputError(f"variable {quoted(name)} is given no value", self.source)
        return tuple(self._values[variable] for variable in range(self.size))


def _read_json(text: str, assignment: _Assignment) -> None:
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"bad JSON: {error.msg}", assignment.source, error.lineno) from None
    except (ValueError, RecursionError):
        raise assignment.error("bad JSON: too deeply nested, or a number too long") from None
    if isinstance(record, list):
        record = {"solution": record}
    if str(record.get("version", JSON_VERSION)) != str(JSON_VERSION):
        version = quoted(str(record["version"]))
        raise assignment.error(f"solution format version {version} needs a newer hstui")
    indices, names = record.get("solution"), record.get("assignment")
    if not isinstance(indices, list) and not isinstance(names, dict):
        raise assignment.error('it holds no solution: expected a list under "solution"')
    if isinstance(indices, list):
        assignment.assign_all([str(value) for value in indices])
    if isinstance(names, dict):
        for name, value in names.items():
            assignment.assign(assignment.variable(name), str(value))


def _read_csv(text: str, delimiter: str, assignment: _Assignment) -> None:
    rows = _rows(text, delimiter, assignment)
    lowered = ([cell.lower() for cell in cells] for cells in rows)
    header = next((cells for cells in lowered if "variable" in cells), None)
    if header is None:
        raise InputError("it has no column named variable", assignment.source)
    for cells in filter(any, rows):
        row = dict(zip(header, cells, strict=False))
        variable = assignment.variable(row.get("variable", ""))
        for cell in filter(None, (row.get("value"), row.get("index"))):
            assignment.assign(variable, cell)


def _rows(text: str, delimiter: str, assignment: _Assignment) -> Iterator[list[str]]:
    rows = csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in rows:
            assignment.line = rows.line_num
            yield [cell.strip().removeprefix("'") for cell in cells]
    except csv.Error as error:
        raise InputError(f"bad CSV: {error}", assignment.source, rows.line_num) from None


def _is_maxsat_output(text: str, problem: Problem) -> bool:
    return (
        problem.value_names is None  # or else "v" could be a value
        and set(problem.domains) <= {2}
        and re.search(r"^v [-\d]", text, re.MULTILINE) is not None
    )


def _read_maxsat_output(text: str, assignment: _Assignment) -> None:
    """`v` lines of signed literals, or one of a 0 or 1 for each variable."""
    tokens = [(line, token) for line, row in _lines(text) if row[0] == "v" for token in row[1:]]
    if len(tokens) == 1 and re.fullmatch("[01]+", tokens[0][1]):
        assignment.line = tokens[0][0]
        assignment.assign_all(list(tokens[0][1]))
        return
    for assignment.line, token in tokens:
        literal = numerals.integer(token)
        if literal is None or abs(literal) > assignment.size:
            raise assignment.error(f"{quoted(token)} is not a literal of this problem")
        if literal:
            assignment.assign(abs(literal) - 1, "1" if literal > 0 else "0")


def _read_tokens(text: str, assignment: _Assignment) -> None:
    """Any mix of indices, value names and name=value."""
    lines = _lines(text.replace(",", " "))
    if len({len(row) for _, row in lines}) == 1 and len(lines[0][1]) >= max(assignment.size, 2):
        lines = lines[:1]  # toulbar2 -a writes one solution a line, and reads the first
    tokens = [(line, token) for line, row in lines for token in row]
    if all(isinstance(f, SparseTable) for f in assignment.problem.bulk.others):
        wanted = tokens
    else:  # toulbar2 goes on to the variables into which it decomposes a global function
        wanted = tokens[: assignment.size]
    if len(wanted) != assignment.size and not any("=" in token for _, token in wanted):
        raise assignment.miscounted(len(tokens))
    for position, (assignment.line, token) in enumerate(wanted):
        splits = [match.start() for match in re.finditer("=", token)]
        split = next((at for at in splits if token[:at] in assignment.names), None)
        if split is None and splits and not _is_value_name(token, position, assignment.problem):
            split = splits[0]
        if split is not None:
            assignment.assign(assignment.variable(token[:split]), token[split + 1 :])
        elif position < assignment.size:
            assignment.assign(position, token)
        else:
            raise assignment.miscounted(len(tokens))


def _is_value_name(token: str, variable: int, problem: Problem) -> bool:
    return any(token in (names or ()) for names in (problem.value_names or ())[variable:][:1])


def _lines(text: str) -> list[tuple[int, list[str]]]:
    return [(line, row) for line, each in enumerate(text.split("\n"), 1) if (row := each.split())]
