"""Products in a network: their check, their propagators and their relaxation."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask, Matrix, joined
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer

_STEPS = np.unique((1.4 ** np.arange(64)).astype(np.int64))
_TANGENTS = np.concatenate((-_STEPS, [0], _STEPS))  # their distances from a square's least point


class Products(Natives):
    """The operands are a target and its two factors. The number is 1 if those are the same."""

    def broken(self, values: Ints) -> Mask:
        broken: Mask = values[::3] != values[1::3] * values[2::3]
        return broken

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.product.propagator import Product, Square

        for own, is_square in self.each():
            target, one, other = operands[own]
            if is_square:
                Square(solver, target, one)
            else:
                Product(solver, target, one, other)

    def scorers(self) -> list["Scorer"]:
        from hslub.constraints.product.scorer import Distance

        return [Distance() for _ in self.each()]

    def relaxation(self, low: Ints, high: Ints) -> Matrix:
        """Each row says that (x - a)(y - b) has a known sign. For McCormick's rows, a and b are
        bounds of the factors. Below a square they are any two neighbouring integers."""
        every, left, right = np.arange(len(self)), low[1::3], high[1::3]
        bottom, top = low[2::3], high[2::3]
        points = np.clip(0, left, right)[:, None] + _TANGENTS
        inside = (left[:, None] <= points) & (points < right[:, None]) & (self.numbers[:, None] > 0)
        squares, points = inside.nonzero()[0], points[inside]
        owners = joined([every, every, every, every, squares])
        a = joined([left, right, left, right, points])
        b = joined([top, bottom, bottom, top, points + 1])
        signs = np.where(np.arange(len(owners)) < 2 * len(self), -1, 1)
        columns = 3 * owners[:, None] + np.arange(3)
        coefficients = np.column_stack((signs, -signs * b, -signs * a))
        return Matrix(
            3 * np.arange(len(a) + 1), columns.ravel(), coefficients.ravel(), -signs * a * b
        )


NATIVES = Products
