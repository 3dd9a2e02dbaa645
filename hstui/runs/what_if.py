"""A new run that begins from another's best solution, on its problem with one change."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from hslub import Problem, ProblemBuilder
from hstui.runs.folder import Run
from hstui.runs.instance import Instance, require_same_reading, stored_options
from hstui.runs.ownership import Ownership, create
from hstui.runs.records import Origin
from hstui.runs.state import RunState


class Change(NamedTuple):
    words: str
    make: Callable[[ProblemBuilder], None]


def what_if(
    run: Run, state: RunState, problem: Problem, change: Change, solution: tuple[int, ...] | None
) -> tuple[Ownership, Problem]:
    """Of its best solutions it seeks one with the fewest moves. The first run is only read."""
    require_same_reading(run)
    change.make(model := ProblemBuilder.from_problem(problem))
    changed, manifest = replace(model.build(), helpers=problem.helpers), state.manifest
    instance = replace(Instance.of(changed), source=manifest.name, path=manifest.path)
    instance = replace(instance, format=manifest.format) if changed.modelled else instance
    near = state.options.get("near") if solution is None else solution
    fresh = dict.fromkeys(
        ("solutions", "within", "diverse", "distinct", "front", "ub", "target", "start")
    )
    if problem.narrowed or problem.unbounded:  # which cannot have goals
        values = enumerate(solution or ())
        start = {problem.variable_name(x): problem.names.label(x, value) for x, value in values}
        fresh["start"], near = start or None, None
    options = stored_options(state.options | fresh | {"near": near, "gap": 0.0})
    cost = manifest.origin.cost if manifest.origin else None
    origin = Origin(run.id, change.words, cost if solution is None else problem.evaluate(solution))
    own = replace(instance.manifest(options), origin=origin)
    return create(instance, own, state.time_limit), instance.problem
