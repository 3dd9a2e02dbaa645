"""An integer program as its file states it, in floating point."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(slots=True)
class Column:
    name: str
    cost: float
    lower: float
    upper: float
    integer: bool


class Row(NamedTuple):
    name: str
    terms: dict[int, float]  # by column
    lower: float
    upper: float


class Program(NamedTuple):
    columns: list[Column]
    rows: list[Row]
    products: dict[tuple[int, int], float]  # the quadratic part of the objective
    offset: float
    maximize: bool
    warnings: list[str]

    def rows_by_column(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.columns]
        for index, row in enumerate(self.rows):
            for column in row.terms:
                found[column].append(index)
        return found

    def quadratic_columns(self) -> set[int]:
        return {column for pair in self.products for column in pair}
