"""Integers that only the learning kernel has: each stands for a weight of a variable, or a sum."""

from collections.abc import Callable

import numpy as np

from hslub.kernels.arrays import Ints, Matrix, joined, lengths, owners, spans, starts
from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.program import ranges
from hslub.problem.limits import LARGEST_RANGE


class StandIns:
    """Where a row weighs several values of one variable, an integer stands for that weight.

    The row then reasons on its bounds. Rows whose weights differ only in scale share one. Likewise
    an integer stands for each operand that is a sum. They are columns after those of the form.
    """

    def __init__(self, form: ClausalForm) -> None:
        self._form, network = form, form.network
        self.highest: list[int] = []
        self._known: dict[tuple[int, bytes], int] = {}
        self._variables: list[tuple[int, int]] = []  # a first literal, and an integer for a weight
        self._weights: list[Ints] = []
        self._sums: dict[
            tuple[bytes, bytes], tuple[int, int]
        ] = {}  # a column, and the sum at its 0
        self._equations: list[tuple[Ints, Ints, int]] = []  # columns, coefficients and a total
        self._ranges = ranges(form)
        self._owners = -1 - np.arange(form.columns)  # by column: its variable, if that has many
        cells = np.flatnonzero(network.domains[network.owner] > 2)
        self._owners[form.value_literals[cells] - 1] = network.owner[cells]

    def substituted(self, rows: Matrix, tick: Callable[[], None]) -> Matrix:
        network, owner, row = self._form.network, self._owners[rows.columns], owners(rows.starts)
        edges = np.flatnonzero(np.r_[True, (np.diff(owner) != 0) | (np.diff(row) != 0), True])
        columns, coefficients, bounds = (field.copy() for field in rows[1:])
        kept = np.ones(len(columns), bool)
        for group in np.flatnonzero(lengths(edges) > 1).tolist():
            begin, end = edges[group : group + 2].tolist()
            variable = int(owner[begin])
            first = int(self._form.value_literals[network.first[variable]])
            weights = np.zeros(network.domains[variable], np.int64)
            weights[columns[begin:end] + 1 - first] = coefficients[begin:end]
            falling = weights[0] > weights[(weights != weights[0]).argmax()]
            origin = weights.max() if falling else weights.min()
            unit = (np.gcd.reduce(weights - origin) or 1) * (-1 if falling else 1)
            if (numbers := (weights - origin) // unit).max() < LARGEST_RANGE:
                columns[begin], coefficients[begin] = self._view(first, numbers) - 1, unit
                bounds[row[begin]] -= origin
                kept[begin + 1 : end] = False
            if not group % 64:
                tick()
        return Matrix(starts(kept)[rows.starts], columns[kept], coefficients[kept], bounds)

    def operands(self, sums: Matrix, tick: Callable[[], None]) -> Ints:
        """For each sum less its bound, a view with its scale and offset."""
        sums = self.substituted(sums, tick)
        used = sums.coefficients != 0
        edges, columns, weights = (
            starts(used)[sums.starts],
            sums.columns[used],
            sums.coefficients[used],
        )
        sizes, offsets = lengths(edges), -sums.bounds
        column, scale = np.append(columns, 0)[edges[:-1]], np.append(weights, 1)[edges[:-1]]
        column[sizes == 0], scale[sizes == 0] = -1, 1
        for at in np.flatnonzero(sizes > 1).tolist():
            own = slice(edges[at], edges[at + 1])
            scale[at] = np.gcd.reduce(weights[own]) * np.sign(weights[own][0])
            column[at], least = self._sum(columns[own], weights[own] // scale[at])
            offsets[at] += scale[at] * least
            if not at % 64:
                tick()
        return np.column_stack((2 * (column + 1) + (scale < 0), np.abs(scale), offsets))

    def definitions(self) -> Matrix:
        """The rows that tie each sum to its integer."""
        rows = [(c, sign * w, sign * total) for c, w, total in self._equations for sign in (1, -1)]
        edges, bounds = starts([len(row[0]) for row in rows]), [row[2] for row in rows]
        columns, weights = joined(row[0] for row in rows), joined(row[1] for row in rows)
        return Matrix(edges, columns, weights, np.array(bounds, np.int64))

    def _sum(self, columns: Ints, weights: Ints) -> tuple[int, int]:
        if (key := (columns.tobytes(), weights.tobytes())) not in self._sums:
            count, (low, high) = self._form.columns, self._ranges
            ends = [
                (0, self.highest[c - count]) if c >= count else (low[c], high[c])
                for c in columns.tolist()
            ]
            terms = np.sort(weights[:, None] * np.array(ends))
            least, most = terms.sum(axis=0).tolist()
            self._sums[key] = count + len(self.highest), least
            self._equations.append(
                (np.append(columns, self._sums[key][0]), np.append(weights, -1), least)
            )
            self.highest.append(most - least)
        return self._sums[key]

    def channels(self) -> tuple[Clauses, Ints]:
        """The clauses that tie each weight to its integer, and the bound of each literal.

        A value sets both bounds. A number that the integer has reached needs a value that has it,
        or the next number up. And the integer skips the gaps between numbers.
        """
        firsts, views = np.array(self._variables, np.int64).reshape(-1, 2).T
        sizes = np.array([*map(len, self._weights)], np.int64)
        numbers, view = joined(self._weights), views.repeat(sizes)
        order = np.lexsort((numbers, view))
        values, numbers = spans(firsts, sizes)[order], numbers[order]
        new = np.ones(len(numbers), bool)
        new[1:] = (np.diff(numbers) != 0) | (np.diff(view) != 0)
        step, steps, owner = new.cumsum() - 1, numbers[new], view[new]
        inner = np.flatnonzero(np.diff(owner) == 0)  # the steps that have another above them
        gaps, capped = inner[steps[inner + 1] > steps[inner] + 1], np.isin(step, inner)
        pairs = [
            (-values, 1 + 0 * values, view, numbers),
            (-values[capped], 1 + 0 * values[capped], -view[capped], numbers[capped] + 1),
            (-owner[gaps], steps[gaps] + 1, owner[gaps], steps[gaps + 1]),
        ]
        short = joined(map(np.column_stack, pairs))
        clause = joined([np.arange(len(steps)), inner, step])
        order = clause.argsort(kind="stable")
        literals = joined([short[::2], joined([-owner, owner[inner], values])[order]])
        bounds = joined([short[1::2], joined([steps, steps[inner + 1], 1 + 0 * values])[order]])
        widths = joined([np.full(len(short) // 4, 2), np.bincount(clause)])
        return Clauses(literals.astype(np.int32), widths), bounds

    def _view(self, first: int, numbers: Ints) -> int:
        """The integer that is `numbers[v]` when the variable whose literals start there takes v."""
        if (key := (first, numbers.tobytes())) not in self._known:
            self.highest.append(int(numbers.max()))
            self._known[key] = self._form.columns + len(self.highest)
            self._variables.append((first, self._known[key]))
            self._weights.append(numbers)
        return self._known[key]
