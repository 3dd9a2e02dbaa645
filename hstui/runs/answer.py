"""A run's result, with the list of solutions that it was asked for."""

from dataclasses import replace

from hslub import Result, Status
from hstui.runs.folder import Run
from hstui.runs.instance import stored_options
from hstui.runs.state import RunState


def answer(run: Run, state: RunState) -> Result:
    """Raises InputError if the list is damaged."""
    result = state.result()
    if not state.lists:
        return result
    from hslub.appkit.lists import stored_solutions

    solutions = stored_solutions(run.checkpoint, stored_options(state.options))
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
