"""A solution as a pandas frame."""

import importlib
from collections.abc import Sequence
from typing import Any

from hslub.problem.dates import dated
from hslub.problem.errors import InputError
from hslub.problem.grids import NO_GRID, grids_of, parts_of
from hslub.problem.names import Names, given_name


def frame_of(names: Names, domains: Sequence[int], solution: Sequence[int], *, grid: bool) -> Any:
    try:
        pandas = importlib.import_module("pandas")
    except ModuleNotFoundError:
        raise ModuleNotFoundError("a frame needs pandas: install it", name="pandas") from None
    if not grid:
        texts = [name for name, _ in names.members(len(solution))]
        frame = pandas.DataFrame(
            [parts_of(text)[1] for text in texts], range(len(texts)), dtype=object
        )
        frame = frame.infer_objects().rename(columns=lambda place: f"part_{place + 1}")
        frame.insert(0, "variable", [*map(given_name, texts)])
        return frame.assign(value=[*names.assignment(solution).values()])
    if not (grids := grids_of(names, domains)):
        raise InputError(NO_GRID)
    first = grids[0]

    def cell(row: int, column: int) -> Any:
        values = first.values(row, column, solution)
        return dated(values[0]) if len(values) == 1 else first.text(row, column, solution) or None

    cells = [[cell(r, c) for c in range(len(first.columns))] for r in range(len(first.rows))]
    rows = pandas.Index([row if len(row) > 1 else row[0] for row in first.rows])
    return pandas.DataFrame(cells, rows, first.columns)
