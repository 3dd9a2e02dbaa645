"""Which programs HiGHS's bound is taken from, and how to relax the others until it can be.

HiGHS works within tolerances. In a row that mixes coefficients of 1 and 30,000, one unit is small
enough for it to cut off the optimum. `benchmarks/ill_scaled.py` measures where that begins, and
docs/benchmarks.md has the figures behind these limits. This module does not load highspy.
"""

import math
from collections.abc import Sequence

import numpy as np

from hslub.kernels.arrays import Ints, Matrix, lengths

LARGEST_IN_A_ROW = 3_000  # of a program whose bound is believed
LARGEST_FOR_SOLUTIONS = 100_000  # in a row of a program that is only asked for solutions
_LARGEST_COEFFICIENT = 2_000_000  # in the objective; beyond it, one unit of cost is lost


def well_scaled(coefficients: Ints) -> bool:
    """Whether HiGHS's bound is believed on rows with these coefficients."""
    return bool(np.abs(coefficients).max(initial=0) <= LARGEST_IN_A_ROW)


def relaxed(rows: Matrix, most: int) -> Matrix:
    """The rows with no coefficient beyond `most`. Every 0-1 point that met them still does.

    A row with a larger one is divided by a whole number, and both its sides are rounded up.
    """
    if not len(rows.bounds):
        return rows
    largest = np.maximum.reduceat(np.append(np.abs(rows.coefficients), 0), rows.starts[:-1])
    units = np.maximum(-(-largest // most), 1)
    coefficients = -(-rows.coefficients // units.repeat(lengths(rows.starts)))
    return rows._replace(coefficients=coefficients, bounds=-(-rows.bounds // units))


def unit_for(weights: Sequence[int]) -> int:
    """What one unit of the program's objective stands for. Weights are rounded down to it.

    That is exact when it is their gcd. Otherwise the program is a relaxation: its bounds hold,
    but may fall short of the optimum.
    """
    unit, heaviest = math.gcd(*weights) or 1, max(weights, default=0)
    return unit if heaviest // unit <= _LARGEST_COEFFICIENT else heaviest // _LARGEST_COEFFICIENT
