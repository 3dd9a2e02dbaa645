"""Goals: a check of their names, and a front as a checkpoint holds it."""

from hslub.problem.problem import Problem
from hslub.solving.goals.goal_log import stored_front
from hslub.solving.goals.objectives import Objectives
from hslub.solving.infeasibility.repair import Repair
from hslub.solving.options import Options, has_goals

__all__ = ["require_answerable", "stored_front"]


def require_answerable(problem: Problem, options: Options) -> None:
    """Raises the InputError that a solve would, before a run is made for it."""
    if has_goals(options):
        Objectives(problem, options, lambda: None)
    if options.repair:
        Repair(problem, options)
