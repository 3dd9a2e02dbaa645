"""Resuming: what is kept, and that no damage can make an answer wrong."""

import errno
import fcntl
import os
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import hslub
from hslub import BoundsImproved, InputError, Message, Options, solve
from hslub.network.cores import Core, Merge
from hslub.network.postsolve import Digits, Model, back
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
from hslub.parallel.pool import Pool
from hslub.solving import stage
from hslub.solving.ablation import VARIABLE
from hslub.solving.checkpoint import Checkpoint, model_file
from hslub.solving.checkpoint.facts import Facts
from hslub.solving.registry import TECHNIQUES
from tests.support.effort import cases
from tests.support.engine import problems
from tests.support.stored import OPTIMA, PROBLEMS

FIXTURE = Path(__file__).parent / "fixtures" / "checkpoint-1"
"""Written by the first release, on the frequency sample. Never regenerate it."""
OPTIMUM = 115


@pytest.fixture(scope="module")
def frequency(samples):
    return hslub.read(samples / "frequency.wcsp")


@pytest.fixture(autouse=True)
def left_to_the_threads(monkeypatch):
    monkeypatch.setenv(VARIABLE, "components")  # which would solve the sample outright


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FIXTURE, tmp_path / "checkpoint"))


def restored(folder, problem, cutoff=None):
    warnings = []
    checkpoint = Checkpoint(folder, problem, "default", warnings.append)
    try:
        return checkpoint.restore(cutoff or problem.top), warnings
    finally:
        checkpoint.close()


def test_the_first_format_resumes_with_all_its_work(folder, frequency):
    saved, warnings = restored(folder, frequency)
    assert saved.model and not warnings and 0 == saved.lower < saved.doubted < OPTIMUM
    assert any(isinstance(fact, Merge) for fact in saved.structure)
    assert back(saved.model.steps, saved.incumbent).tolist() == saved.solution
    events = []
    result = solve(frequency, Options(), events.append, checkpoint=folder)
    first = next(event for event in events if isinstance(event, BoundsImproved))
    assert (first.thread, first.proof) == ("resume", "exact") and first.lower < saved.doubted
    assert first.upper == frequency.evaluate(saved.solution)
    assert not any(getattr(event, "thread", "") == "presolve" for event in events)
    assert (result.status, result.cost) == ("optimal", OPTIMUM)
    assert sum(stats.cores for stats in result.threads) >= len(saved.structure)


@pytest.mark.parametrize("name", ["knapsack", "built"])
def test_the_first_format_resumes_on_its_own_decomposition(name, tmp_path):
    """It holds clauses where a later release makes rows, and knows a built problem by its text."""
    problem, best = PROBLEMS[name](), OPTIMA[name]
    folder = Path(shutil.copytree(FIXTURE.with_name(f"checkpoint-1-{name}"), tmp_path / "old"))
    saved, warnings = restored(folder, problem)
    assert saved.model.variables > len(problem.domains) and saved.structure and not warnings
    assert saved.doubted < best
    assert solve(problem, checkpoint=folder).cost == best


def test_the_second_format_resumes_with_its_rows_and_its_search(tmp_path):
    problem = PROBLEMS["intervals"]()
    folder = Path(shutil.copytree(FIXTURE.with_name("checkpoint-2"), tmp_path / "old"))
    saved, warnings = restored(folder, problem)
    assert len(saved.model.network.rows.bounds) and not warnings
    assert any(len(search.whole.nodes()) > 1 for search in saved.searches)
    assert saved.doubted < OPTIMA["intervals"] == solve(problem, checkpoint=folder).cost


def test_the_second_format_of_a_built_problem_keeps_its_digits_cores_and_search(tmp_path):
    """Today its starts and its lots would be integers, and its rows are written otherwise."""
    problem, events = PROBLEMS["extended"](), []
    folder = Path(shutil.copytree(FIXTURE.with_name("checkpoint-2-built"), tmp_path / "old"))
    saved, warnings = restored(folder, problem)
    assert isinstance(saved.model.steps[0], Digits) and len(saved.structure) == 3 and not warnings
    assert any(len(search.whole.nodes()) > 1 for search in saved.searches)
    result = solve(problem, Options(time_limit=60, gap=99), events.append, checkpoint=folder)
    assert any("resumed with 3 cores" in getattr(event, "text", "") for event in events)
    assert 0 < result.lower_bound <= OPTIMA["extended"] <= result.cost <= 246


def test_the_third_format_resumes_with_its_integers(tmp_path):
    problem = PROBLEMS["tardy"]()
    folder = Path(shutil.copytree(FIXTURE.with_name("checkpoint-3"), tmp_path / "old"))
    saved, warnings = restored(folder, problem)
    network = saved.model.network
    assert len(network.integers.low) and "resource" in network.natives and not warnings
    assert saved.structure and 0 < saved.lower < OPTIMA["tardy"]
    assert (
        back(saved.model.steps, saved.incumbent)[: len(problem.domains)].tolist() == saved.solution
    )
    result = solve(problem, checkpoint=folder)
    assert (result.status, result.cost) == ("optimal", OPTIMA["tardy"])


@pytest.mark.parametrize("name", ["checkpoint-3-circuit", "checkpoint-4"])
def test_a_circuit_resumes_as_it_was_saved(name, tmp_path):
    problem = PROBLEMS["touring"]()
    folder = Path(shutil.copytree(FIXTURE.with_name(name), tmp_path / "old"))
    saved, warnings = restored(folder, problem)
    assert "circuit" in saved.model.network.natives and not warnings
    assert saved.model.network.cost(saved.incumbent) == problem.cost(saved.solution)
    result = solve(problem, checkpoint=folder)
    assert (result.status, result.cost) == ("optimal", OPTIMA["touring"])


def test_a_search_carries_on_from_where_it_stood(tmp_path, samples, monkeypatch):
    monkeypatch.setenv(VARIABLE, ",".join(t.name for t in TECHNIQUES if t.name != "tree"))
    problem, seconds = hslub.read(samples / "long_run.wcsp"), []
    for limit in (1.5, 0.3):
        solve(problem, Options(time_limit=limit, algorithm="ub"), checkpoint=tmp_path)
        seconds += [each.seconds for each in restored(tmp_path, problem)[0].searches]
    assert 0 < seconds[0] <= seconds[1]


def test_what_is_announced_is_already_on_disk(tmp_path, samples):
    problem, control, shown = hslub.read(samples / "long_run.wcsp"), hslub.Control(), []

    def check(event):
        if isinstance(event, BoundsImproved):
            copy = Path(shutil.copytree(tmp_path / "live", tmp_path / str(len(shown))))
            saved, _ = restored(copy, problem)
            on_disk = saved.solution and problem.evaluate(saved.solution)
            shown.append(event.lower == saved.lower and (not event.upper or event.upper >= on_disk))
            if len(shown) > 2:
                control.stop()

    solve(problem, Options(time_limit=30), check, control=control, checkpoint=tmp_path / "live")
    assert len(shown) > 1 and all(shown)


@pytest.mark.parametrize("seed", range(6))
def test_damage_is_named_and_the_optimum_still_found(folder, frequency, seed):
    rng, events = random.Random(seed), []
    path = folder / ("facts.log" if seed else "model.npz")
    data = bytearray(path.read_bytes())
    for place in [0, *rng.sample(range(len(data) - 1), 10)]:
        data[place] ^= 0x40
    path.write_bytes(data[: -rng.randrange(1, 20)])
    result = solve(frequency, Options(), events.append, checkpoint=folder)
    assert (result.status, result.cost) == ("optimal", OPTIMUM)
    assert any(isinstance(event, Message) and str(path) in event.text for event in events)


def test_facts_go_with_the_solution_or_the_merged_term_that_they_rest_on(tmp_path, frequency):
    checkpoint = Checkpoint(tmp_path, frequency, "default", print)
    checkpoint.model(translate(frequency, frequency.top, lambda: None))
    merge = Merge(1 << 32, (1, 1 << 24 | 1), 1, 0)
    checkpoint.fact(Core((1,)), frequency.top, "lb")
    checkpoint.fact(merge, 200, "lb")
    checkpoint.fact(Core((merge.term << 24 | 2,)), frequency.top, "lb")
    checkpoint.flush(Pool(frequency, None), last=True)
    checkpoint.close()
    assert restored(tmp_path, frequency)[0].structure == [Core((1,))]
    assert len(restored(tmp_path, frequency, cutoff=200)[0].structure) == 3


def test_a_looser_ub_does_not_inherit_what_a_tighter_one_cut_off(tmp_path, frequency):
    assert solve(frequency, Options(ub=100), checkpoint=tmp_path).status == "infeasible"
    assert solve(frequency, checkpoint=tmp_path).cost == OPTIMUM


def test_another_problem_or_a_second_solve_is_refused(folder, frequency, samples):
    with pytest.raises(InputError, match="another problem"):
        solve(hslub.read(samples / "clique.wcsp"), checkpoint=folder)
    held = Checkpoint(folder, frequency, "default", print)
    with pytest.raises(InputError, match="another solve"):
        solve(frequency, checkpoint=folder)
    held.close()


def test_a_full_disk_warns_once_and_saving_catches_up(tmp_path, frequency, monkeypatch):
    events, cut, write = [], [], os.pwrite

    def full(descriptor, data, offset):
        if not offset or any(isinstance(event, Message) and event.warning for event in events):
            return write(descriptor, data, offset)
        if not cut:
            return cut.append(offset) or write(descriptor, data[:10], offset)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "pwrite", full)
    monkeypatch.setattr(stage, "POLL_SECONDS", 0)  # so that it saves more than once
    assert solve(frequency, Options(), events.append, checkpoint=tmp_path).cost == OPTIMUM
    assert sum(isinstance(event, Message) and event.warning for event in events) == 1
    saved, warnings = restored(tmp_path, frequency)
    assert (saved.lower, warnings) == (OPTIMUM, [])


@pytest.mark.parametrize(
    ("module", "call", "code"), [(os, "pwrite", errno.ENOSPC), (fcntl, "flock", errno.ENOLCK)]
)
def test_what_cannot_be_saved_or_locked_does_not_begin(
    module, call, code, tmp_path, frequency, monkeypatch
):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    events = []
    monkeypatch.setattr(module, call, fail)
    with pytest.raises(InputError, match=f"(?i){os.strerror(code)}"):
        solve(frequency, Options(), events.append, checkpoint=tmp_path)
    assert not any(isinstance(event, BoundsImproved) for event in events)


def test_any_model_reads_back(tmp_path):
    @settings(max_examples=cases(60))
    @given(problems())
    def run(problem):
        presolve = Presolve(translate(problem, problem.top, lambda: None), print, lambda: None)
        presolve.run()
        before = Model(presolve.network, presolve.steps, 9, problem.top)
        (tmp_path / "model.npz").write_bytes(model_file.dump(before, "tag"))
        after, tag = model_file.load(tmp_path / "model.npz")
        values = np.random.default_rng(0).integers(before.network.domains)
        assert (tag, after.below, after.network.top) == ("tag", problem.top, before.network.top)
        assert after.network.cost(values) == before.network.cost(values)
        assert (back(after.steps, values) == back(before.steps, values)).all()

    run()


def test_records_are_written_again_after_a_failed_sync(tmp_path, monkeypatch):
    log = Facts(tmp_path / "facts.log")
    log.append({"type": "bound"})

    def lose(descriptor):
        os.ftruncate(descriptor, 0)
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, "fsync", lose)
        log.flush()
    log.flush()
    assert list(log.read()) == [{"type": "bound"}]
    log.close()
