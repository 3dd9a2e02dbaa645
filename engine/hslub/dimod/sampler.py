"""The sampler, and binary quadratic models in integers."""

import math
from fractions import Fraction
from typing import Any

import dimod
import numpy as np

from hslub.dimod.models import constrained, discrete
from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.numeric import Rounded, real
from hslub.problem.problem import Problem
from hslub.solving.options import Options
from hslub.solving.result import Status
from hslub.solving.solve import solve

_SampleSet: Any = dimod.SampleSet  # whose methods have no types
_LARGEST_TOTAL = 2**59  # of the biases' sizes, if they must be rounded to become integers
_LARGEST_BIAS = 2**61  # if they need not be
_NEGLIGIBLE = 1e-9  # a rounding error, as a share of the lowest energy or of the smallest bias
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
        `rounding_error`, `proved_ranks`, `proof` and `seconds`. Other parameters are as in Options.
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
        samples: dimod.SampleSet = _SampleSet.from_samples_bqm((states, labels), bqm)
        bound = float(Fraction(least) / scale - rounding) + float(bqm.offset)
        sizes = (abs(float(bias)) for bias in (*bqm.linear.values(), *bqm.quadratic.values()))
        size = max(abs(bound - float(bqm.offset)), min(filter(None, sizes), default=0))
        is_sharp = rounding <= _NEGLIGIBLE * size
        samples.info.update(
            proved=result.status is Status.OPTIMAL and is_sharp,
            rounding_error=float(rounding),
            lower_bound=min(bound, float(samples.record.energy.min())),
            proved_ranks=result.proved_ranks * is_sharp,
            proof=result.proof.value,
            seconds=result.seconds,
        )
        return samples

    def sample_cqm(
        self,
        cqm: dimod.ConstrainedQuadraticModel,
        time_limit: float | str | None = None,
        num_reads: int = 1,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """As `sample`, of the states that keep the hard constraints. There may be none."""
        problem, labels = constrained(cqm), list(cqm.variables)
        states, info = self._best(problem, len(labels), time_limit, num_reads, parameters)
        samples: dimod.SampleSet = _SampleSet.from_samples_cqm((states, labels), cqm)
        samples.info.update(info)
        return samples

    def sample_dqm(
        self,
        dqm: Any,
        time_limit: float | str | None = None,
        num_reads: int = 1,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """As `sample`. A variable's value is the number of its case."""
        labels, more = list(dqm.variables), {"start": [0] * len(dqm.variables)}
        states, info = self._best(
            discrete(dqm), len(labels), time_limit, num_reads, parameters, **more
        )
        energies = dqm.energies((states, labels)) if labels else [dqm.offset]
        rows = states, labels
        samples: dimod.SampleSet = _SampleSet.from_samples(rows, "DISCRETE", energies, info)
        return samples

    def _best(
        self,
        problem: Problem,
        variables: int,
        time_limit: float | str | None,
        num_reads: int,
        parameters: dict[str, Any],
        **more: Any,
    ) -> tuple[Any, dict[str, Any]]:
        """The values of so many first variables, from which the others follow; and the `info`."""
        more |= self.remove_unknown_kwargs(**parameters)
        many = None if num_reads == 1 else num_reads
        result = solve(problem, Options(time_limit=time_limit, solutions=many, **more))
        label, error = problem.names.label, float(result.rounding_error)
        rows = [[label(x, each.solution[x]) for x in range(variables)] for each in result.solutions]
        bound = None if result.lower_bound is None else float(result.lower_bound) - error
        return np.array(rows, np.int64).reshape(len(rows), variables), {
            "proved": result.status in (Status.OPTIMAL, Status.INFEASIBLE),
            "rounding_error": error,
            "lower_bound": bound,
            "proved_ranks": result.proved_ranks,
            "proof": result.proof.value,
            "seconds": result.seconds,
            "explanation": result.explanation,
        }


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
    typed = not any(isinstance(real(bias), Rounded) for bias in biases.values())
    fits = typed and whole * max(map(abs, exact.values()), default=0) <= _LARGEST_BIAS
    scale, rounding = whole if fits else min(whole, _LARGEST_TOTAL / total), Fraction()
    builder, single = ProblemBuilder("bqm"), values.astype(np.int64)
    for position in index.values():
        builder.add_variable(f"x{position}", 2)
    products = {1: single, 2: np.outer(single, single)}
    for scope, bias in exact.items():
        weight = round(bias * scale)
        rounding += abs(bias - weight / scale)
        builder.add_table(scope, weight * products[len(scope)])
    return builder.build(), scale, rounding
