"""A run's result, with the list of solutions that it was asked for."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hslub import InputError, Options, Result, Solution, Status
from hstui.runs.folder import Run
from hstui.runs.instance import stored_options
from hstui.runs.state import LIST_OPTIONS, RunState


def full_result(run: Run, state: RunState) -> Result:
    """Raises InputError if the list is damaged."""
    result = state.result()
    if not state.lists:
        return result
    try:
        solutions = _stored(run, stored_options(state.options))
    except InputError as error:
        advice = "; `hstui resume` finds what is lost" * ("damaged" in error.cause)
        raise InputError(error.cause + advice, error.source) from None
    if not solutions or solutions[0].cost != result.cost:
        return replace(result, complete=result.status is Status.INFEASIBLE)
    proved = min(state.listed.proved_ranks if state.listed else 0, len(solutions))
    return replace(
        result,
        solution=solutions[0].solution,
        solutions=solutions,
        proved_ranks=proved,
        complete=state.proved and state.listed is not None and state.listed.found == proved,
    )


def _stored(run: Run, options: Options) -> Sequence[Solution]:
    from hslub.appkit.goals import stored_front
    from hslub.appkit.lists import stored_solutions

    if options.front is None:
        return stored_solutions(run.checkpoint, options)
    front = stored_front(run.checkpoint, options)
    return tuple(map(front.solution, front.points)) if front else ()


def repair_options(run: Run, state: RunState) -> dict[str, Any]:
    """The options to reopen a proved run with, if some of its list is lost; otherwise none."""
    if not (state.proved and state.lists):
        return {}
    with contextlib.suppress(InputError):
        if full_result(run, state).complete:
            return {}
    return {name: state.options.get(name) for name in (*LIST_OPTIONS, "front")}
