"""A grid with a solution's values, and the cells, rows and columns that pay."""

from functools import cached_property
from typing import NamedTuple

from hslub.appkit.pictures import Grid, undated
from hstui.pictures.breakdown import Breakdown
from hstui.wording import printable

_LOCAL = 4  # a function on so many variables marks their cells, and a wider one their row or column
_MOST_COLOURED = 12  # values
SHADES = 5


class Marks(NamedTuple):
    cells: set[tuple[int, int]]
    rows: set[int]
    columns: set[int]


def _is_number(text: str) -> bool:
    return text.removeprefix("-").isdecimal()


class Sheet:
    """Each value has a colour, or if they are many numbers, a shade for its size."""

    def __init__(self, grid: Grid, breakdown: Breakdown) -> None:
        self.grid, self.breakdown, solution = grid, breakdown, breakdown.best.solution
        self.title = f"grid of {printable(grid.title)}" if grid.title else "grid"
        self.rows = [printable(" ".join(str(undated(p)) for p in parts)) for parts in grid.rows]
        self.columns = [printable(str(undated(label))) for label in grid.columns]
        self.texts = {place: printable(grid.text(*place, solution)) for place in grid.cells}
        self._places = {x: place for place, own in grid.cells.items() for x in own}
        self.changed = {self._places[x] for x in breakdown.before if x in self._places}
        self.marks = self._marks()
        self.colours = self._colours()
        self.shaded = len(self.colours) > _MOST_COLOURED and all(map(_is_number, self.colours))
        if self.shaded:
            low, high = min(map(int, self.colours)), max(map(int, self.colours))
            self.colours = {n: SHADES * (int(n) - low) // (high - low + 1) for n in self.colours}

    @cached_property
    def codes(self) -> dict[str, str]:
        """For each value, the shortest beginning that tells it from the others. Numbers stay."""
        words = [text for text in self.colours if not _is_number(text)]
        longest = max(map(len, words), default=0)
        size = next(
            (k for k in range(1, longest) if len({w[:k] for w in words}) == len(words)), longest
        )
        return {text: text for text in self.colours} | {word: word[:size] for word in words}

    def _marks(self) -> Marks:
        marks, breakdown = Marks(set(), set(), set()), self.breakdown
        for index in breakdown.dear:
            own = {self._places[x] for x in breakdown.scope(index) if x in self._places}
            rows, columns = {row for row, _ in own}, {column for _, column in own}
            if len(own) <= _LOCAL:
                marks.cells.update(own)
            elif len(rows) == 1:
                marks.rows.update(rows)
            elif len(columns) == 1:
                marks.columns.update(columns)
        return marks

    def _colours(self) -> dict[str, int]:
        """By the order of the model's values, so that they stay as the solution improves."""
        grid, problem = self.grid, self.breakdown.problem
        first = next((own[0] for own in grid.cells.values() if own), None)
        values = [*map(str, map(undated, grid.choices.values()))]
        if not values and first is not None and problem.domains[first] <= _MOST_COLOURED:
            values = [problem.value_name(first, value) for value in range(problem.domains[first])]
        known = [*dict.fromkeys([""] * grid.folded + [*map(printable, values)])]
        known += sorted(
            {*self.texts.values()}.difference(known), key=lambda text: (len(text), text)
        )
        return {text: place for place, text in enumerate(known)}
