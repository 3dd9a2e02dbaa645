"""A command that meets an earlier run on the same instance: by `--name`, or by an offer."""

import argparse
import contextlib
from collections.abc import Iterator

from hslub import InputError, Problem
from hstui import console
from hstui.cli import viewing
from hstui.runs.catalog import all_runs, home
from hstui.runs.folder import Run
from hstui.runs.follower import read_state
from hstui.runs.instance import (
    misreading,
    require_same_reading,
    stored_options,
    stored_problem,
    unusual,
)
from hstui.runs.output import write_output
from hstui.runs.ownership import remaining_limit, remove, reopen
from hstui.runs.records import Manifest
from hstui.runs.result import repair_options
from hstui.runs.state import GOAL_OPTIONS, RunState
from hstui.wording import clock, duration, number, percent_gap


def continue_named(asked: Manifest, problem: Problem, args: argparse.Namespace) -> int | None:
    """The exit status; None if there is no run of that name yet."""
    run = Run(home() / "runs" / args.name)
    if not run.folder.exists():
        return None
    if run.is_half_made():
        remove(run)
        return None
    state = read_state(run)
    if not _same_instance(state.manifest, asked):
        cause = f"run {run.id} is of another instance ({state.manifest.name})"
        raise InputError(f"{cause}; choose another --name", asked.source)
    if not _same_ub(state, asked):
        raise InputError(f"run {run.id} has another --ub; choose another --name")
    if not _same_goals(state, asked):
        raise InputError(f"run {run.id} has other goals; choose another --name")
    if state.running:
        raise InputError(f"run {run.id} is still running; watch it with: hstui attach {run.id}")
    require_same_reading(run)
    if state.manifest.fingerprint not in ("", asked.fingerprint):
        console.say(
            f"warning: run {run.id} keeps {asked.name} as an earlier release read it; "
            "to read it anew, choose another --name"
        )
        problem = stored_problem(run)
    changes = repair_options(run, state) | (_changes(state, asked) or {})
    if state.settles(changes):
        console.say(f"Run {run.id} is already proved {state.phase}.")
        if (
            asked.output
            and state.best
            and (kept := write_output(asked.output, problem, run, state))
        ):
            console.say(kept)
        return viewing.join(run, args)
    ownership = reopen(run, args.time_limit, changes or None, asked.output)
    return viewing.carry_out(ownership, args, problem)


def offer_earlier(asked: Manifest, problem: Problem, args: argparse.Namespace) -> int | None:
    """The exit status, if the user would rather watch a live run or resume the latest one."""
    twins = sorted(_twins(asked), key=lambda twin: -twin[1].manifest.created)
    live = [twin for twin in twins if twin[1].running]
    for run, state in live:
        console.say(f"{asked.name} is already being solved by run {run.id}: {_standing(state)}.")
        if dropped := _dropped(state, asked, args.time_limit):
            console.say(f"That run keeps its own options, and does not have: {', '.join(dropped)}.")
        if console.confirm("Attach to it, instead of starting another?", default=not dropped):
            return viewing.watch(run, problem=problem)
    unfinished = [
        (run, s)
        for run, s in twins
        if not s.proved and _same_ub(s, asked) and _same_goals(s, asked)
    ]
    if unfinished and not live:
        run, state = unfinished[0]
        console.say(f"{asked.name} has an unfinished run, {run.id}: {_standing(state)}.")
        if console.confirm("Resume it with these options, instead of starting anew?", default=True):
            limit = remaining_limit(state, args.time_limit)
            ownership = reopen(run, limit, _changes(state, asked), asked.output)
            return viewing.carry_out(ownership, args, problem)
    return None


def _twins(asked: Manifest) -> Iterator[tuple[Run, RunState]]:
    for run in all_runs():
        with contextlib.suppress(InputError):
            same = run.manifest.fingerprint in ("", asked.fingerprint)
            if same and _same_instance(run.manifest, asked) and not misreading(run):
                yield run, read_state(run)


def _same_instance(one: Manifest, other: Manifest) -> bool:
    return (one.sha256, one.format) == (other.sha256, other.format)


def _same_ub(state: RunState, asked: Manifest) -> bool:
    return stored_options(state.options).ub == stored_options(asked.options).ub


def _same_goals(state: RunState, asked: Manifest) -> bool:
    return all(state.options.get(name) == asked.options.get(name) for name in GOAL_OPTIONS)


def _changes(state: RunState, asked: Manifest) -> dict[str, object] | None:
    had = dict.fromkeys(("exact", "insecure_scheduler", "repair"), False) | state.options
    return {n: value for n, value in asked.options.items() if value != had.get(n)} or None


def _dropped(state: RunState, asked: Manifest, time_limit: float | None) -> list[str]:
    theirs = set(unusual(state.options))
    dropped = [option for option in unusual(asked.options) if option not in theirs]
    if time_limit not in (None, state.time_limit):
        dropped.append(f"time-limit {duration(time_limit or 0)}")
    if asked.output not in (None, state.output):
        dropped.append(f"output {asked.output}")
    return [f"--{option}" for option in dropped]


def _standing(state: RunState) -> str:
    bounds = f"bounds {number(state.lower)} to {number(state.upper)}"
    gap = percent_gap(state.lower, state.upper)
    return f"{state.phase}, {clock(state.elapsed)}, {bounds}, gap {gap}"
