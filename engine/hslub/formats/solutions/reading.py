"""Reading a solution, whose form is told from its content."""

import csv
import json
import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from hslub.formats import numerals
from hslub.formats.compression import decompress
from hslub.formats.labels import label_of, name_of
from hslub.formats.solutions.writing import CSV_HEADER, JSON_VERSION, is_grid, main_grid
from hslub.formats.source import StrPath, label, read_bytes, within_memory
from hslub.formats.text import normalise, without_comment_lines
from hslub.problem.dates import undated
from hslub.problem.errors import InputError
from hslub.problem.functions import SparseTable
from hslub.problem.names import Domain
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_COLUMN = f'"?(?:{"|".join(CSV_HEADER)})"?'
_CSV_HEADER = re.compile(rf"^ *{_COLUMN} *([,; ]) *{_COLUMN}(?!\w)", re.IGNORECASE | re.MULTILINE)
_DECIMAL_COMMA = re.compile(r",00?$")
_UAI_HEADER = re.compile(r"\s*(MAP|MPE) *\n\s*\d")


def read_solution(path: StrPath, problem: Problem) -> tuple[int, ...]:
    """A value index for each variable. Whether that satisfies the problem is not checked."""
    values, variables = read_values(path, problem), range(len(problem.domains))
    require_all(path, problem, values, variables)
    return tuple(values[variable] for variable in variables)


def require_all(
    path: StrPath, problem: Problem, values: dict[int, int], needed: Sequence[int]
) -> None:
    for variable in needed:
        if variable not in values:
            cause = f"variable {quoted(problem.variable_name(variable))} is given no value"
            raise InputError(cause, label(os.fspath(path)))


def read_values(path: StrPath, problem: Problem) -> dict[int, int]:
    """A value index for each variable that the file names."""
    return read_claims(path, problem).values


class Claims(NamedTuple):
    values: dict[int, int]  # indices, by variable
    derived: dict[str, str]  # by name, what the file says of quantities that follow from those


class RuledOut(InputError):
    """A variable of a model has a value that its domain or a constraint on it alone forbids."""


def read_claims(path: StrPath, problem: Problem) -> Claims:
    name = os.fspath(path)
    assignment = _Assignment(problem, label(name))
    with within_memory(label(name)):
        data = normalise(decompress(read_bytes(name), label(name)), label(name))
        text = without_comment_lines(data).decode()
        if text.lstrip().startswith(("{", "[")):
            _read_json(text, assignment)
        elif "<instantiation" in text:
            _read_instantiation(text, assignment)
        elif is_grid(name):
            _read_grid(text, assignment)
        elif header := _CSV_HEADER.search(text):
            _read_csv(text, header[1], assignment)
        elif _is_maxsat_output(text, problem):
            _read_maxsat_output(text, assignment)
        elif _UAI_HEADER.match(text):
            _read_uai_result(text, assignment)
        else:
            _read_tokens(text, assignment)
    return Claims(assignment.values, assignment.claims)


class _Assignment:
    def __init__(self, problem: Problem, source: str) -> None:
        self.problem = problem
        self.source = source
        self.line: int | None = None
        self.size = len(problem.domains)
        self.names = {problem.variable_name(variable): variable for variable in range(self.size)}
        self.values: dict[int, int] = {}
        self.claims: dict[str, str] = {}
        self._derived = {each.name for each in problem.names.derived}

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)

    def miscounted(self, count: int, expected: int | None = None) -> InputError:
        size = self.size if expected is None else expected
        return self.error(f"it has {count} values, but the problem has {size} variables")

    def variable(self, token: str) -> int:
        variable = self.names.get(token, self.names.get(name_of(token), numerals.integer(token)))
        if variable is None or not 0 <= variable < self.size:
            raise self.error(f"the problem has no variable {quoted(token)}")
        return variable

    @cached_property
    def numbered(self) -> dict[int, int]:
        """The variable that each literal's number stands for.

        If all are named like x7, that is the variable of that name. Otherwise they count from 1.
        """
        numbers = [numerals.variable_number(name) for name in self.names]
        if None in numbers or numbers == list(range(self.size)):
            return {variable + 1: variable for variable in range(self.size)}
        if 0 in numbers:
            raise self.error("a number could mean either of two variables: give names, as in -x0")
        return {n: x for n, x in zip(numbers, self.names.values(), strict=True) if n}

    @cached_property
    def highest_number(self) -> int:
        return max(self.numbered, default=0)

    def assign(self, variable: int, token: str, *, named: bool = False) -> None:
        """Where a number could be either, it is a value if `named`, and otherwise an index."""
        problem = self.problem
        name, labels = quoted(problem.variable_name(variable)), problem.names.labels(variable)
        word = token if labels else token.removeprefix("v")
        value = _whole(word) if (plain := numerals.integer(word)) is None else plain
        if labels and (named or plain is None):
            domain = Domain(problem.domains[variable], labels)
            keys = (
                (token, label_of(token), value, str(value)) if named else (token, label_of(token))
            )
            found = (each for each in map(domain.find, keys) if each is not None)
            value = next(found, None if named else value)
        if value is None or not 0 <= value < problem.domains[variable]:
            if problem.modelled and named:
                raise RuledOut(f"variable {name} cannot be {quoted(token)}", self.source, self.line)
            raise self.error(f"variable {name} has no value {quoted(token)}")
        if self.values.setdefault(variable, value) != value:
            raise self.error(f"variable {name} is given two different values")

    def assign_all(self, tokens: list[str]) -> None:
        if len(tokens) != self.size:
            raise self.miscounted(len(tokens))
        for variable, token in enumerate(tokens):
            self.assign(variable, token)

    def assign_named(self, name: str, token: str, *, named: bool = True) -> None:
        if name not in self._derived:
            self.assign(self.variable(name), token, named=named)
        elif named:
            self.claims[name] = token


def _whole(token: str) -> int | None:
    """Also as a spreadsheet or NumPy may write it: 1.0, 1,0 or 1e+00."""
    number = numerals.number(_DECIMAL_COMMA.sub("", token))
    return int(number) if number is not None and number.denominator == 1 else None


def _read_json(text: str, assignment: _Assignment) -> None:
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"bad JSON: {error.msg}", assignment.source, error.lineno) from None
    except (ValueError, RecursionError):
        raise assignment.error("bad JSON: too deeply nested, or a number too long") from None
    if isinstance(record, list):
        if _is_model(words := [str(item) for item in record], assignment):
            return _read_literals([(None, word) for word in words], assignment)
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
            assignment.assign_named(name, str(value))


def _read_instantiation(text: str, assignment: _Assignment) -> None:
    from hslub.formats.xcsp3.instantiation import pairs_of

    names = [*assignment.names, *(each.name for each in assignment.problem.names.derived)]
    for name, token in pairs_of(text, names, assignment.source):
        assignment.assign_named(name, token)


def _read_csv(text: str, delimiter: str, assignment: _Assignment) -> None:
    rows = _rows(text, delimiter, assignment)
    lowered = ([cell.lower() for cell in cells] for cells in rows)
    header = next((cells for cells in lowered if "variable" in cells), None)
    if header is None:
        raise InputError("it has no column named variable", assignment.source)
    for cells in filter(any, rows):
        row = dict(zip(header, cells, strict=False))
        if _whole(row.get("rank", "1")) != 1:
            continue
        for column in filter(row.get, ("value", "index")):
            assignment.assign_named(row.get("variable", ""), row[column], named=column == "value")


def _read_grid(text: str, assignment: _Assignment) -> None:
    """An empty cell gives its one variable no value."""
    grid = main_grid(assignment.problem)
    if not (mark := re.search(r'part_1"? *([,; ])', text)):
        raise InputError("it has no column named part_1", assignment.source)
    lines = filter(any, _rows(text, mark[1], assignment))
    header = next(lines)
    begin = header.index("part_1") if "part_1" in header else 0
    end = begin + len(grid.rows[0])
    rows = {tuple(str(undated(p)) for p in parts): row for row, parts in enumerate(grid.rows)}
    columns = {str(undated(heading)): column for column, heading in enumerate(grid.columns)}
    if unknown := [heading for heading in header[end:] if heading and heading not in columns]:
        raise assignment.error(f"the grid has no column {quoted(unknown[0])}")
    for cells in (cells for cells in lines if header[0] != "rank" or _whole(cells[0]) == 1):
        if (row := rows.get(tuple(cells[begin:end]))) is None:
            raise assignment.error(f"the grid has no row {quoted(','.join(cells[begin:end]))}")
        for heading, cell in zip(header[end:], cells[end:], strict=False):
            own = grid.cells.get((row, columns.get(heading, -1)), [])
            choices = {str(undated(grid.choices[x])): x for x in own if grid.choices}
            chosen = {cell} if cell in choices else {*filter(None, cell.split("+"))}
            if derived := grid.defined.get((row, columns.get(heading, -1))):
                chosen -= {str(last) for _, last in derived}
                if not own:
                    continue
            if (cell and not own) or (choices and not chosen <= choices.keys()):
                raise assignment.error(f"column {quoted(heading)} cannot have {quoted(cell)} here")
            for choice, variable in choices.items():
                assignment.assign(variable, str(int(choice in chosen)), named=True)
            if cell and not choices:
                assignment.assign(own[0], cell, named=True)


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
        problem.names.values is None  # or else "v" could be a value
        and set(problem.domains) <= {2}
        and re.search(r"^v +\S", text, re.MULTILINE) is not None
    )


def _read_maxsat_output(text: str, assignment: _Assignment) -> None:
    """`v` lines of signed literals, or one of a 0 or 1 for each variable."""
    tokens = [(line, token) for line, row in _lines(text) if row[0] == "v" for token in row[1:]]
    if len(tokens) == 1 and re.fullmatch("[01]+", tokens[0][1]):
        assignment.line, bits = tokens[0]
        if len(bits) != assignment.highest_number:
            raise assignment.miscounted(len(bits), assignment.highest_number)
        for number, variable in assignment.numbered.items():
            assignment.assign(variable, bits[number - 1])
    else:
        _read_literals(tokens, assignment)


def _is_model(words: list[str], assignment: _Assignment) -> bool:
    """Whether they are the literals of variables 1, 2 and so on, as PySAT lists them."""
    numbers = [word.removeprefix("-") for word in words]
    counted = numbers == [str(number + 1) for number in range(len(words))]
    return counted and set(assignment.problem.domains) == {2} and words not in ([], ["1"])


def _read_literals(tokens: Sequence[tuple[int | None, str]], assignment: _Assignment) -> None:
    for assignment.line, token in tokens:
        if (variable := assignment.names.get(token.lstrip("-~"))) is not None:
            assignment.assign(variable, "0" if token[0] in "-~" else "1")
            continue
        literal = numerals.integer(token)
        if literal is None and _is_unused(token.lstrip("-~"), assignment):
            continue
        if literal is None or abs(literal) > assignment.highest_number:
            raise assignment.error(f"{quoted(token)} is not a literal of this problem")
        if (variable := assignment.numbered.get(abs(literal))) is not None:
            assignment.assign(variable, "1" if literal > 0 else "0")


def _is_unused(name: str, assignment: _Assignment) -> bool:
    """For a file that uses only x1 and x3, solvers give x2 a value too."""
    number = numerals.variable_number(name)
    return number is not None and 0 < number < assignment.highest_number > assignment.size


def _read_uai_result(text: str, assignment: _Assignment) -> None:
    """The last block counts. It has the number of variables, perhaps after a count of samples."""
    block = text.rpartition("-BEGIN-")[2]
    words = [word for word in block.split() if word not in ("MAP", "MPE")]
    assignment.line = text.rstrip().count("\n") + 1
    if words[:2] == ["1", str(len(words) - 2)]:
        del words[0]
    if words[:1] != [str(len(words) - 1)]:
        raise assignment.error("expected the number of variables and their values, for one sample")
    assignment.assign_all(words[1:])


def _read_tokens(text: str, assignment: _Assignment) -> None:
    """Any mix of indices, value names and name=value."""
    lines = _lines(text.replace(",", " "))
    words = [word for _, row in lines for word in row if word != "SAT"]
    if _is_model(
        words[: -1 if words[-1:] == ["0"] and len(words) > assignment.size else None], assignment
    ):
        return _read_literals([(None, word) for word in words], assignment)
    if len({len(row) for _, row in lines}) == 1 and len(lines[0][1]) >= max(assignment.size, 1):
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
        split = next((at for at in splits if name_of(token[:at]) in assignment.names), None)
        if split is None and splits and not _is_value_name(token, position, assignment.problem):
            split = splits[0]
        if split is not None:
            assignment.assign_named(token[:split], token[split + 1 :])
        elif position < assignment.size:
            assignment.assign(position, token)
        else:
            raise assignment.miscounted(len(tokens))


def _is_value_name(token: str, variable: int, problem: Problem) -> bool:
    labels = problem.names.labels(variable) if variable < len(problem.domains) else None
    return token in (labels or ()) or label_of(token) in (labels or ())


def _lines(text: str) -> list[tuple[int, list[str]]]:
    return [(line, row) for line, each in enumerate(text.split("\n"), 1) if (row := each.split())]
