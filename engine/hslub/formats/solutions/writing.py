"""The forms in which solutions are exported. A long list is written as it is read."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import chain
from pathlib import PurePath
from typing import Any, NamedTuple, Protocol

from hslub.formats import exact_json
from hslub.formats.atomic import save
from hslub.formats.source import StrPath
from hslub.kernels.text.tokens import spelled
from hslub.problem.dates import DateText, undated
from hslub.problem.errors import InputError
from hslub.problem.grids import NO_GRID, Grid, grids_of, parts_of
from hslub.problem.names import TupleName
from hslub.problem.problem import Problem
from hslub.problem.units import Value

JSON_VERSION = 1
CSV_HEADER = ["variable", "value", "index"]
_LANGUAGES = {".xml": ("xcsp3", "XCSP3 instances"), ".txt": ("flatzinc", "MiniZinc models")}

# What a spreadsheet would turn into a formula, a number, a truth value or a date.
_NOT_TEXT = re.compile(
    r"[-=+@'.($#\d\s]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?[-/ ]?\d+$",
    re.IGNORECASE,
)


class Priced(Protocol):
    @property
    def cost(self) -> Value: ...
    @property
    def solution(self) -> Sequence[int]: ...
    @property
    def goals(self) -> Sequence[Any]: ...


class Ranking(NamedTuple):
    """A list of solutions, best first."""

    solutions: Sequence[Priced]
    proved_ranks: int
    complete: bool


def write_solution(
    path: StrPath,
    problem: Problem,
    solution: Sequence[int],
    *,
    status: str,
    lower_bound: Value | None,
    upper_bound: Value | None,
    sha256: str,
    ranking: Ranking | None = None,
    goals: Sequence[Any] = (),
) -> None:
    """Write atomically, in the form that the suffix names, and otherwise as toulbar2's .sol."""
    indices = [int(value) for value in solution]
    suffix = PurePath(path).suffix.lower()
    if suffix == ".json":
        record: dict[str, object] = {
            "version": JSON_VERSION,
            "instance": problem.name,
            "sha256": sha256,
            "status": str(status),
            "cost": problem.evaluate(indices),
            "lower_bound": lower_bound,
            "upper_bound": upper_bound,
            **({"rounding_error": problem.rounding_error} if problem.rounding_error else {}),
            **_goals(goals),
            "solution": indices,
            "assignment": named_values(problem, indices),
        }
        pieces = _json(problem, record, ranking)
    elif suffix in _LANGUAGES:
        require_writable(path, problem)
        listed = [each.solution for each in ranking.solutions] if ranking else [indices]
        pieces = as_modelled(problem, listed, optimal=str(status) == "optimal")
    elif is_grid(path):
        pieces = _grid(problem, indices, ranking)
    elif suffix == ".csv":
        pieces = _csv(problem, indices, ranking)
    else:
        rows = (each.solution for each in ranking.solutions) if ranking else [indices]
        pieces = (spelled(row, " ") + "\n" for row in rows)
    save(path, map(str.encode, pieces))


def require_writable(path: StrPath, problem: Problem) -> None:
    """Some forms only suit some problems."""
    if is_grid(path):
        main_grid(problem)
    elif wanted := _LANGUAGES.get(suffix := PurePath(path).suffix.lower()):
        language, files = wanted
        if not (problem.modelled and problem.modelled.language == language):
            raise InputError(f"{suffix} is only for {files}: use .sol, .json or .csv", str(path))


def as_modelled(
    problem: Problem, solutions: Sequence[Sequence[int]], *, optimal: bool
) -> Iterator[str]:
    """In the language of the problem's model."""
    from hslub.formats.flatzinc.output import output_of
    from hslub.formats.xcsp3.instantiation import instantiations

    assert problem.modelled
    if problem.modelled.language == "xcsp3":
        return instantiations(problem, solutions, optimal=optimal)
    return iter([output_of(problem.modelled, solutions)])


def is_grid(path: StrPath) -> bool:
    return PurePath(path).name.lower().endswith(".grid.csv")


def main_grid(problem: Problem) -> Grid:
    if not (grids := grids_of(problem.names, problem.domains)):
        raise InputError(NO_GRID, problem.name)
    return grids[0]


def _goals(goals: Sequence[Any]) -> dict[str, object]:
    return {"goals": [*map(asdict, goals)]} if goals else {}


def named_values(problem: Problem, indices: Sequence[int]) -> dict[str, object]:
    """A value is a number only if its problem gives it as one."""
    names = problem.names

    def value(variable: int) -> object:
        labels, index = names.labels(variable), indices[variable]
        return labels[index] if labels else str(index)

    return {
        name: value(x) if isinstance(x, int) else x.value(indices)
        for name, x in names.members(len(indices))
    }


def _json(problem: Problem, record: dict[str, object], ranking: Ranking | None) -> Iterator[str]:
    if ranking:
        record |= {"complete": ranking.complete, "proved_ranks": ranking.proved_ranks}
    yield "{\n" + ",\n".join(f'  "{key}": {exact_json.dumps(v)}' for key, v in record.items())
    if ranking:
        yield ',\n  "solutions": ['
        for rank, each in enumerate(ranking.solutions):
            named = named_values(problem, each.solution)
            item = {
                "cost": each.cost,
                **_goals(each.goals),
                "solution": each.solution,
                "assignment": named,
            }
            yield f"{',' * bool(rank)}\n    {exact_json.dumps(item)}"
        yield "\n  ]"
    yield "\n}\n"


def _csv(problem: Problem, indices: list[int], ranking: Ranking | None) -> Iterator[str]:
    names = [name for name, _ in problem.names.members(len(indices))]
    parts = [parts_of(n)[1] if problem.modelled or isinstance(n, TupleName) else () for n in names]
    header = _part_header(max(map(len, parts), default=0))
    cells = [[*map(_cell, own), *[""] * (len(header) - len(own))] for own in parts]

    def rows(values: Sequence[int], ranks: list[object]) -> Iterator[list[object]]:
        pairs = zip(_rows(problem, values), cells, strict=True)
        return ([*row, *ranks, *own] for row, own in pairs)

    first = [*CSV_HEADER, *_rank_header(ranking), *header]
    return _sheet(problem, first, rows, indices, ranking)


def _grid(problem: Problem, indices: list[int], ranking: Ranking | None) -> Iterator[str]:
    grid = main_grid(problem)

    def rows(values: Sequence[int], ranks: list[object]) -> Iterator[list[object]]:
        for row, parts in enumerate(grid.rows):
            own = (grid.values(row, column, values) for column in range(len(grid.columns)))
            cells = (found[0] if len(found) == 1 else "+".join(map(str, found)) for found in own)
            yield [*ranks, *map(_cell, (*parts, *cells))]

    header = [*_rank_header(ranking), *_part_header(len(grid.rows[0])), *map(_cell, grid.columns)]
    return _sheet(problem, header, rows, indices, ranking)


def _part_header(parts: int) -> list[str]:
    return [f"part_{place + 1}" for place in range(parts)]


def _rank_header(ranking: Ranking | None) -> list[str]:
    if not ranking:
        return []
    goals = ranking.solutions[0].goals if ranking.solutions else ()
    return ["rank", "cost", "proved", *(f"goal {goal.name}" for goal in goals)]


def _sheet(
    problem: Problem,
    header: Sequence[object],
    rows: Callable[[Sequence[int], list[object]], Iterable[list[object]]],
    indices: list[int],
    ranking: Ranking | None,
) -> Iterator[str]:
    first = _lines([header]) + ("" if ranking else _lines(rows(indices, [])))
    listed = (own for own in problem.names.values or () if not isinstance(own, range))
    labels = (str(x) for own in listed for x in own or ()) if ranking else ()
    plain = all(map(str.isascii, chain([first], problem.names.variables or (), labels)))
    yield first if plain else "\ufeff" + first  # Excel needs the mark to see UTF-8
    for rank, each in enumerate(ranking.solutions if ranking else (), 1):
        cost, *goals = map(exact_json.dumps, (each.cost, *(goal.cost for goal in each.goals)))
        proved = int(bool(ranking and rank <= ranking.proved_ranks))
        yield _lines(rows(each.solution, [rank, cost, proved, *goals]))


def _rows(problem: Problem, indices: Sequence[int]) -> Iterator[list[object]]:
    names = problem.names
    for name, each in names.members(len(indices)):
        if isinstance(each, int):
            labels, index = names.labels(each), indices[each]
            yield [_cell(name), _cell(labels[index] if labels else index), index]
        else:
            value = each.value(indices)
            yield [
                _cell(name),
                _cell(value) if isinstance(value, str) else exact_json.dumps(value),
                "",
            ]


def _lines(rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()


def _cell(given: object) -> object:
    is_text = isinstance(given := undated(given), str) and not isinstance(given, DateText)
    return f"'{given}" if is_text and _NOT_TEXT.match(str(given)) else given
