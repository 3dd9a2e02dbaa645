"""Which programs HiGHS's bound is taken from, and how to relax the others until it can be.

HiGHS works within tolerances. In a row that mixes coefficients of 1 and 30,000, one unit is small
enough for it to cut off the optimum. `benchmarks/ill_scaled.py` measures where that begins, and
docs/benchmarks.md has the figures behind these limits. This module does not load highspy.
"""

import math
from collections.abc import Sequence

import numpy as np

from hslub.kernels.arrays import Ints, Mask, Matrix, lengths, sums

LARGEST_IN_A_ROW = 2_000  # of a program whose bound is believed
LARGEST_FOR_SOLUTIONS = 100_000  # in a row of a program that is only asked for solutions
_LARGEST_COEFFICIENT = 2_000_000  # in the objective; beyond it, one unit of cost is lost


def well_scaled(coefficients: Ints) -> bool:
    """Whether HiGHS's bound is believed on rows with these coefficients."""
    return bool(np.abs(coefficients).max(initial=0) <= LARGEST_IN_A_ROW)


def relaxed(rows: Matrix, most: int, highest: Ints | None = None) -> Matrix:
    """The rows with no coefficient beyond `most`. Every whole point that met them still does.

    The columns go from 0 to `highest`, or to 1.

    A row with a larger one is saturated. If that is not enough, it is divided by a whole number,
    and both its sides are rounded up.
    """
    if np.abs(rows.coefficients).max(initial=0) <= most:
        return rows
    rows = _saturated(rows, _largest(rows) > most, highest)
    units = np.maximum(-(-_largest(rows) // most), 1)
    coefficients = -(-rows.coefficients // units.repeat(lengths(rows.starts)))
    return rows._replace(coefficients=coefficients, bounds=-(-rows.bounds // units))


def _largest(rows: Matrix) -> Ints:
    return np.maximum.reduceat(np.append(np.abs(rows.coefficients), 0), rows.starts[:-1])


def _saturated(rows: Matrix, chosen: Mask, highest: Ints | None) -> Matrix:
    """Cut the chosen rows' coefficients down to what satisfies the row alone, as with a "big M".

    The same whole points meet them.
    """
    reach = 1 if highest is None else highest[rows.columns]
    needed = rows.bounds - sums(np.minimum(rows.coefficients, 0) * reach, rows.starts)
    caps = np.where(chosen, np.maximum(needed, 1), _largest(rows)).repeat(lengths(rows.starts))
    coefficients = np.clip(rows.coefficients, -caps, caps)
    bounds = needed + sums(np.minimum(coefficients, 0) * reach, rows.starts)
    return rows._replace(coefficients=coefficients, bounds=bounds)


def loses_nothing(rows: Matrix, highest: Ints | None = None) -> bool:
    """Whether the rows can be made well scaled without letting in any further point."""
    if well_scaled(rows.coefficients):
        return True
    return well_scaled(_saturated(rows, np.ones(len(rows.bounds), bool), highest).coefficients)


def unit_for(weights: Sequence[int]) -> int:
    """What one unit of the program's objective stands for. Weights are rounded down to it.

    That is exact when it is their gcd. Otherwise the program is a relaxation: its bounds hold,
    but may fall short of the optimum.
    """
    unit, heaviest = math.gcd(*weights) or 1, max(weights, default=0)
    return unit if heaviest // unit <= _LARGEST_COEFFICIENT else heaviest // _LARGEST_COEFFICIENT
