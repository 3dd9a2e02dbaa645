"""Look-ups in a network: their check and their propagator."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer


class LookUps(Natives):
    """A target equals the entry of the row and the column that are on.

    The operands are the target, a switch of 0 or 1 for each row, one for each column, and then the
    entries, which are constants. Exactly one row and one column are on. The constraint's number
    counts the rows.
    """

    def broken(self, values: Ints) -> Mask:
        broken = []
        for own, rows in self.each():
            (target,), on_rows, on_columns, entries = _parts(values[own], rows)
            broken.append(target != on_rows @ entries @ on_columns)
        return np.array(broken, bool)

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.matrix.propagator import LookUp

        for own, rows in self.each():
            entries = _parts(operands[own, 2], rows)[3]
            LookUp(solver, operands[own][: 1 + sum(entries.shape)], entries)

    def scorers(self) -> list["Scorer"]:
        from hslub.constraints.matrix.scorer import Miss

        return [Miss(rows) for _, rows in self.each()]


def _parts(operands: Ints, rows: int) -> list[Ints]:
    columns = len(operands) // (rows + 1) - 1
    *switches, entries = np.split(operands, [1, 1 + rows, 1 + rows + columns])
    return [*switches, entries.reshape(rows, columns)]


NATIVES = LookUps
