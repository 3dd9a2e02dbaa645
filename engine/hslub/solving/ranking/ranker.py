"""The list that a solve was asked for: the stages that fill it, and what is proved of it."""

import shutil
from dataclasses import replace
from pathlib import Path

from hslub.parallel.pool import Pool
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted
from hslub.solving.checkpoint.files import unusable
from hslub.solving.events import Event, ListImproved
from hslub.solving.options import Options
from hslub.solving.ranking.best import Listing, ListingPool
from hslub.solving.ranking.distinct import chosen_variables
from hslub.solving.ranking.diverse import away_from, save_exact_ranks, saved_exact_ranks
from hslub.solving.ranking.list_request import ListRequest
from hslub.solving.ranking.solution_list import FILE, folder_of
from hslub.solving.ranking.solution_store import SolutionStore
from hslub.solving.result import Reason, Result, Status
from hslub.solving.stage import Stage
from hslub.solving.steering import Steering


class Ranker:
    def __init__(
        self, optimum: Stage, options: Options, steering: Steering, checkpoint: Path | None
    ) -> None:
        self.stage = self._optimum = optimum
        self._solved, self._checkpoint = optimum.pool, checkpoint
        self._options, self._steering = options, steering
        problem = optimum.pool.problem
        self._request = ListRequest.of(options, problem.units, projected=bool(problem.names.hidden))
        self._scope = chosen_variables(problem, options.distinct)
        if narrowed := {*self._scope}.intersection(self._solved.problem.narrowed):
            name = quoted(self._solved.problem.variable_name(min(narrowed)))
            raise InputError(
                f"{name} has only the values that an optimum needs, so a list would miss some: "
                "declare it an integer with bounds, or make the list distinct on other variables"
            )
        self._folder = folder_of(checkpoint, options) if checkpoint else None
        self._complete = self._failing = False
        self._told = ListImproved(0, 0, 0, None)
        self._store = self._opened()
        if self._folder and self._request.one_by_one:
            self._keep_ranks(self._folder, saved_exact_ranks(self._folder))

    def note_best(self) -> None:
        """The solutions met on the way to the optimum are the first candidates."""
        pool = self._solved
        if pool.cost is not None and pool.solution is not None and not self._request.one_by_one:
            self._store.add(pool.cost, pool.solution)
            if self._save():
                self._tell_all(self._news(len(self._store.solution_list(self._request)), 0, None))

    def run(self) -> None:
        """Once the optimum is proved."""
        if self._solved.cost is not None:
            (self._list_diverse if self._request.one_by_one else self._list_best)()
        self._complete = True

    def with_list(self, result: Result) -> Result:
        self._save()
        solution_list, pool = self._store.solution_list(self._request), self.stage.pool
        if not solution_list or result.solution is None or solution_list[0].cost != result.cost:
            return replace(result, complete=result.status is Status.INFEASIBLE)
        proved = 0
        if result.status is Status.OPTIMAL:
            lower = max(pool.lower if isinstance(pool, ListingPool) else 0, self._solved.lower)
            proved = len(solution_list) if self._request.one_by_one else solution_list.up_to(lower)
        complete = self._complete or proved == self._request.most
        self._tell_all(self._news(len(solution_list), proved, None if complete else self._bound()))
        return replace(
            result,
            reason=Reason.PROVED if complete else result.reason,
            solution=solution_list[0].solution,
            solutions=solution_list,
            proved_ranks=proved,
            complete=complete,
        )

    def close(self) -> None:
        self._store.close()

    def _opened(self) -> SolutionStore:
        problem, folder = self._solved.problem, self._folder
        if not folder:
            return SolutionStore(problem, None)
        try:
            known, store = folder.exists(), SolutionStore(problem, folder)
        except OSError as error:
            raise unusable(folder.parent, error) from None
        if known and not store.whole:
            self._steering.warn("pool", f"{folder / FILE} is damaged; what is lost is sought again")
            self._drop_searches()
        return store

    def _drop_searches(self) -> None:
        for each in self._folder.glob("search*") if self._folder else ():
            shutil.rmtree(each, ignore_errors=True)

    def _keep_ranks(self, folder: Path, count: int) -> None:
        """Of a diverse list. The other kind is sorted by cost, and so holds no claim."""
        if count >= len(self._store):
            return
        kept = [*zip(self._store.costs(), self._store.assignments(), strict=True)][:count]
        self._store.close()
        shutil.rmtree(folder, ignore_errors=True)
        self._store = self._opened()
        for cost, values in kept:
            self._store.add(cost, values)
        self._save()

    def _list_best(self) -> None:
        self.note_best()
        pool = ListingPool(self._solved, self._request, self._store)

        def tell() -> list[Event]:
            return self._news(min(pool.found, pool.most or pool.found), pool.ranks, self._bound())

        self.stage = Listing(pool, self._options, self._steering, self.stage, self._save, tell)
        self.stage.run(self._folder and self._folder / "search")

    def _list_diverse(self) -> None:
        solved, request = self._solved, self._request
        assert solved.cost is not None and solved.solution is not None
        if not (store := self._store):
            store.add(solved.cost, solved.solution)
        ceiling = request.ceiling(solved.cost, solved.ceiling)
        while True:
            last, found = max(store.costs()), len(store.solution_list(request))
            self._save()
            self._tell_all(self._news(found, found, last))
            if found == request.most or found < len(store) or request.distance > len(self._scope):
                return
            self._steering.obey()
            problem = away_from(solved.problem, store.assignments(), self._scope, request.distance)
            pool = Pool(problem, ceiling)
            pool.lower = last
            self.stage = Stage(pool, self._options, self._steering, self.stage)
            self.stage.run(self._folder and self._folder / f"search-{found + 1}")
            if pool.cost is None or pool.solution is None:
                return
            store.add(pool.cost, pool.solution)
            if self._save():
                self._drop_searches()

    def _bound(self) -> int | None:
        return self.stage.pool.lower if self._solved.closed else None

    def _save(self) -> bool:
        try:
            if self._folder and self._request.one_by_one:
                save_exact_ranks(self._folder, len(self._store))
            self._store.flush()
        except OSError as error:
            if not self._failing:
                text = f"cannot save the solutions ({error.strerror}); they wait in memory"
                self._steering.warn("pool", text)
            self._failing = True
        else:
            self._failing = False
        return not self._failing

    def _news(self, found: int, proved: int, bound: int | None) -> list[Event]:
        value = None if bound is None else self._solved.problem.units.value(bound)
        if (event := ListImproved(0, found, proved, value)) == self._told:
            return []
        self._told = event
        return [replace(event, elapsed=self._steering.elapsed)]

    def _tell_all(self, events: list[Event]) -> None:
        for event in events:
            self._steering.emit(event)
