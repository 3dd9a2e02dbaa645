"""The hitting program seeded with what is known without search, down to the variables' values."""

from hslub.kernels.arrays import Matrix
from hslub.network.clausal import ClausalForm
from hslub.network.program import costing, objective, ranges
from hslub.oracles.highs.mip import Mip, Watch
from hslub.oracles.highs.scaling import unit_for


class SeededProgram:
    """Its columns are the variables of the network's clausal form, so incumbents are solutions."""

    def __init__(
        self, form: ClausalForm, rows: Matrix, cutoff: int, watch: Watch, seed: int
    ) -> None:
        constant, self.unit, costs = costing(form, objective(form, cutoff), unit_for)
        self.mip = Mip(constant, self.unit, watch, seed)
        self.mip.add_columns(costs.tolist(), ranges(form))
        self.mip.add_rows(rows)
