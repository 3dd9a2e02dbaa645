"""The sampler for dimod, under dimod's own tests and against its enumeration."""

import importlib
import sys
import unittest
from random import Random

import dimod
import dimod.testing
import numpy as np
import pytest

from hslub.dimod import Sampler


@dimod.testing.load_sampler_bqm_tests(Sampler)
class TestAsDimodTestsItsOwn(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(Sampler())


@pytest.mark.parametrize("scale", [1, 1e-25, 1e25])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_reads_are_the_best_states(vartype, scale):
    model = dimod.generators.gnp_random_bqm(list("abcdefg"), 0.7, vartype, random_state=1)
    model.add_linear_from(dict.fromkeys("ace", -1.3))
    model.scale(scale)
    samples = Sampler().sample(model, num_reads=9)
    best = sorted(dimod.ExactSolver().sample(model).record.energy)[:9]
    assert samples.record.energy.tolist() == pytest.approx(best, rel=1e-12, abs=0)
    assert samples.info["proved"] and samples.info["proved_ranks"] == len(samples.aggregate()) == 9
    assert best[0] >= samples.info["lower_bound"] == pytest.approx(best[0], abs=1e-12 * scale)


def test_out_of_time_it_still_gives_a_sample_and_a_true_bound():
    model = dimod.generators.ran_r(3, 12, seed=1)
    samples = Sampler().sample(model, time_limit=0, num_reads=3)
    assert len(samples) == 1 and not samples.info["proved"]
    assert samples.info["lower_bound"] <= dimod.ExactSolver().sample(model).first.energy


def test_small_biases_beside_a_large_one_count_or_nothing_is_proved():
    def beside(large):
        return Sampler().sample(dimod.BQM({"a": large, "b": -1, "c": -2}, {}, 0, "BINARY"))

    exact, rounded = beside(1e18), beside(1e30)
    assert (exact.first.energy, exact.info["proved"], exact.info["rounding_error"]) == (-3, True, 0)
    assert not rounded.info["proved"] and rounded.info["lower_bound"] <= -3


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "dimod", None)
    monkeypatch.delitem(sys.modules, "hslub.dimod")
    with pytest.raises(ModuleNotFoundError, match=r"hstui\[dimod\]"):
        importlib.import_module("hslub.dimod")


def random_cqm(rng):
    xs = [dimod.Binary("a"), dimod.Binary(("b", 1)), dimod.Spin(7)]
    xs.append(dimod.Integer("i", lower_bound=-2, upper_bound=2))

    def quadratic(own, halves=1):
        pairs = [(rng.choice(own), rng.choice(own)) for _ in range(rng.randint(0, 2))]
        terms = [*own, *(u * v for u, v in pairs)]
        return sum(rng.randint(-3, 3) / halves * term for term in terms)

    cqm = dimod.CQM()
    cqm.set_objective(quadratic(xs, 4) + 1.5)
    cqm.add_constraint(quadratic(xs, 2) <= rng.randint(-4, 2))
    cqm.add_constraint(quadratic(xs) == 1, weight=2.5)
    cqm.add_constraint(2 * xs[0] + xs[1] >= rng.randint(1, 5), weight=0.5, penalty="quadratic")
    return cqm


def test_constrained_models_agree_with_dimods_enumeration():
    sizes = set()
    for seed in range(25):
        cqm = random_cqm(Random(seed))
        record = dimod.ExactCQMSolver().sample_cqm(cqm).record
        samples = Sampler().sample_cqm(cqm, num_reads=3)
        assert samples.record.energy.tolist() == sorted(record.energy[record.is_feasible])[:3], seed
        assert samples.info["proved"] and samples.record.is_feasible.all()
        sizes.add(len(samples))
    assert sizes >= {0, 3}


def test_a_real_variable_is_refused_by_its_label():
    (cqm := dimod.CQM()).set_objective(dimod.Real("flow"))
    with pytest.raises(ValueError, match="'flow' is real"):
        Sampler().sample_cqm(cqm)


def test_discrete_models_agree_with_dimods_enumeration():
    for seed in range(10):
        rng, dqm = np.random.default_rng(seed), dimod.DQM()
        for label, cases in ("u", 2), (3, 4), ("w", 3):
            dqm.set_linear(dqm.add_variable(cases, label), rng.normal(size=cases))
        dqm.set_quadratic("w", "u", rng.normal(size=(3, 2)))
        dqm.set_quadratic(3, "w", {(1, 2): -2.0})
        energies = sorted(dimod.ExactDQMSolver().sample_dqm(dqm).record.energy)
        samples = Sampler().sample_dqm(dqm, num_reads=2)
        assert samples.record.energy.tolist() == pytest.approx(energies[:2])
        assert samples.info["lower_bound"] == pytest.approx(energies[0])
