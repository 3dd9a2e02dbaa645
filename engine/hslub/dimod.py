"""hslub as a sampler of dimod's binary quadratic models: `Sampler().sample(bqm)`."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.solving.options import Options
from hslub.solving.result import Status
from hslub.solving.solve import solve

try:
    import dimod
except ModuleNotFoundError as error:
    if error.name != "dimod":
        raise
    raise ModuleNotFoundError(
        "hslub.dimod needs dimod: install hstui with its extra, as hstui[dimod]", name="dimod"
    ) from None

__all__ = ["Sampler"]

_LARGEST_TOTAL = 2**50  # of the biases' sizes, once they are scaled to integers
_PASSED_ON = ("seed", "threads", "exact", "stall")


class Sampler(dimod.Sampler):  # type: ignore[misc, name-defined]
    """An exact sampler: it returns the states of lowest energy, and proves that they are."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("time_limit", "num_reads", *_PASSED_ON)}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        time_limit: float | str | None = None,
        num_reads: int = 1,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """The `num_reads` best states, all different, or the best found within `time_limit`.

        Its `info` has `proved` (the first is a ground state), `lower_bound` (on every energy),
        `proved_ranks`, `proof` and `seconds`. Other parameters are those of `hslub.Options`.
        """
        parameters = self.remove_unknown_kwargs(**parameters)
        labels, values = list(bqm.variables), np.array(sorted(bqm.vartype.value), np.int8)
        problem, scale, rounding = _scaled(bqm, values)
        options = Options(
            time_limit=time_limit,
            solutions=None if num_reads == 1 else num_reads,
            start=[0] * len(labels),  # so that there is a sample, however short the time
            **parameters,
        )
        result = solve(problem, options)
        states = values[np.array([each.solution for each in result.solutions], np.intp)]
        least = problem.units.value(0) if result.lower_bound is None else result.lower_bound
        samples: dimod.SampleSet
        samples = dimod.SampleSet.from_samples_bqm((states, labels), bqm)  # type: ignore[no-untyped-call]
        bound = float(Fraction(least) / scale - rounding) + float(bqm.offset)
        samples.info.update(
            proved=result.status is Status.OPTIMAL,
            lower_bound=min(bound, float(samples.record.energy.min())),
            proved_ranks=result.proved_ranks,
            proof=result.proof.value,
            seconds=result.seconds,
        )
        return samples


def _scaled(bqm: dimod.BinaryQuadraticModel, values: Any) -> tuple[Problem, Fraction, Fraction]:
    """The model in integers, its scale, and the most that rounding can change an energy by."""
    index = {label: position for position, label in enumerate(bqm.variables)}
    biases: dict[tuple[int, ...], Any] = {(index[v],): bias for v, bias in bqm.iter_linear()}
    biases |= {(index[u], index[v]): bias for u, v, bias in bqm.iter_quadratic()}
    if not all(map(math.isfinite, biases.values())):
        raise InputError("every bias must be a finite number")
    exact = {scope: Fraction(str(bias)) for scope, bias in biases.items() if bias}
    total = sum(map(abs, exact.values()), Fraction()) or Fraction(1)
    whole = Fraction(math.lcm(*(bias.denominator for bias in exact.values())))
    scale, rounding = min(whole, _LARGEST_TOTAL / total), Fraction()
    builder, single = ProblemBuilder("bqm"), values.astype(np.int64)
    for position in index.values():
        builder.add_variable(f"x{position}", 2)
    products = {1: single, 2: np.outer(single, single)}
    for scope, bias in exact.items():
        weight = round(bias * scale)
        rounding += abs(bias - weight / scale)
        builder.add_table(scope, weight * products[len(scope)])
    return builder.build(), scale, rounding
