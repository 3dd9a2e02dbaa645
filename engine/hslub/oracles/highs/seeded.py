"""The hitting program seeded with what is known without search, down to the variables' values."""

import numpy as np

from hslub.kernels.arrays import Ints, Mask, Matrix
from hslub.network.clausal import ClausalForm
from hslub.network.program import by_column, objective
from hslub.oracles.highs.mip import Mip, Watch
from hslub.oracles.highs.scaling import unit_for


class SeededProgram:
    """Its columns are the variables of the network's clausal form, so incumbents are solutions."""

    def __init__(
        self, form: ClausalForm, rows: Matrix, cutoff: int, watch: Watch, seed: int
    ) -> None:
        self._form = form
        literals, weights = objective(form, cutoff)
        unit = self.unit = unit_for(weights.tolist())
        costs, offset = by_column(literals, weights // unit, form.count)
        self.mip = Mip(form.network.constant + offset * unit, unit, watch, seed)
        self.mip.add_columns(costs.tolist())
        self.mip.add_rows(rows)

    def columns(self, values: Ints) -> Mask:
        """An assignment as a point of the program."""
        form = self._form
        true = np.concatenate(
            (form.chosen(values), form.level_literals[:-1][form.levels.reached(values)])
        )
        columns = np.zeros(form.count, bool)
        columns[true[true > 0] - 1] = True
        return columns
