"""A solution in the forms that suit its model. The dashboard and the report both draw these."""

from collections.abc import Sequence
from functools import cached_property

from hslub import Problem, Solution
from hslub.appkit.pictures import Grid, Timeline, Trips, grids_of
from hstui.pictures.breakdown import Breakdown
from hstui.pictures.front import Front
from hstui.pictures.routes import Routes, routes_of
from hstui.pictures.schedule import Schedule, schedule_of
from hstui.pictures.sheet import Sheet

Picture = Routes | Schedule | Sheet | Front
_MOST_GRIDS = 8


class Pictures:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def of(self, breakdown: Breakdown, listed: Sequence[Solution] = ()) -> list[Picture]:
        """The most telling first."""
        solution = breakdown.best.solution
        others = self.problem.bulk.others
        drawn = [(f.given_name, own) for f in others if (own := f.layout(solution))]
        trips = [(name, own) for name, own in drawn if isinstance(own, Trips)]
        timelines = [(name, own) for name, own in drawn if isinstance(own, Timeline)]
        pictures: list[Picture] = [routes_of(breakdown, trips)] if trips else []
        pictures += [schedule_of(breakdown, timelines)] if timelines else []
        pictures += [Sheet(grid, breakdown) for grid in self._grids]
        if isinstance(listed, tuple) and len(listed) > 1 and listed[0].goals:
            pictures.append(Front(listed, solution))
        return pictures

    @cached_property
    def _grids(self) -> list[Grid]:
        return grids_of(self.problem.names, self.problem.domains)[:_MOST_GRIDS]
