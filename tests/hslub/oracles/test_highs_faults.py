"""A HiGHS that is wrong is named, and proves nothing."""

import highspy
import ill_scaled
import pytest

from hslub import Message, Options, solve
from hslub.oracles.highs.mip import Mip
from hslub.parallel.facts import Solution
from hslub.techniques import seeded
from tests.support.engine import network_of, run_loop
from tests.support.stored import OPTIMA, PROBLEMS


@pytest.fixture(params=["infeasible", "bound", "error", "memory"])
def fault(request, monkeypatch):
    if request.param == "infeasible":
        monkeypatch.setattr(highspy.Highs, "run", lambda _: None)
        status = highspy.HighsModelStatus.kInfeasible
        monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: status)
    elif request.param == "error":  # though it has solved the program
        run = highspy.Highs.run
        monkeypatch.setattr(highspy.Highs, "run", lambda h: (run(h), highspy.HighsStatus.kError)[1])
        monkeypatch.setattr(Mip, "_report", lambda *_: None)
    elif request.param == "memory":
        monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kWarning)
        status = highspy.HighsModelStatus.kMemoryLimit
        monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: status)
    else:
        monkeypatch.setattr(Mip, "_report", lambda _, bound, on_bound: on_bound(10**6))


def test_the_papers_loops_finish_without_it(fault):
    events, options = [], Options(preset="paper", in_process=True)
    result = solve(PROBLEMS["built"](), options, events.append)
    assert (result.status, result.cost, result.proof) == ("optimal", OPTIMA["built"], "exact")
    assert any(isinstance(e, Message) and e.warning and "HiGHS" in e.text for e in events)


def test_the_seeded_program_closes_no_gap(fault):
    network = network_of(PROBLEMS["built"]())
    poor = network.domains - 1  # each table pays its default
    view = run_loop(network, seeded.seeded_hitting, [Solution(network.cost(poor), poor)])
    assert view.bound == network.constant < OPTIMA["built"]
    assert "HiGHS" in view.pool.new_withdrawal


def test_a_nearly_whole_solution_with_large_costs_gives_no_bound_above_itself():
    """HiGHS ends this program with the bound -2000002.907, and its optimum is -2000003."""
    assert [*ill_scaled.verdicts(range(45342, 45343))] == [(45342, "agreed (floating point)")]
