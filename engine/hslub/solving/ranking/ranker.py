"""The list that a solve was asked for: the stages that fill it, and what is proved of it."""

import shutil
from dataclasses import replace
from pathlib import Path

from hslub.parallel.pool import Pool
from hslub.solving.events import Event, ListImproved
from hslub.solving.options import Options
from hslub.solving.ranking.best import Listing, ListingPool
from hslub.solving.ranking.diverse import away_from
from hslub.solving.ranking.shelf import FILE, folder_of
from hslub.solving.ranking.store import Store
from hslub.solving.ranking.wish import Wish
from hslub.solving.result import Reason, Result, Status
from hslub.solving.stage import Stage
from hslub.solving.steering import Steering


class Ranker:
    def __init__(
        self, optimum: Stage, options: Options, steering: Steering, checkpoint: Path | None
    ) -> None:
        self.stage, self._solved = optimum, optimum.pool
        self._options, self._steering = options, steering
        self._wish = Wish.of(options, optimum.pool.problem.units)
        self._folder = folder_of(checkpoint, options) if checkpoint else None
        self._complete = self._failing = False
        self._told = ListImproved(0, 0, 0, None)
        self._store = self._opened()

    def note_best(self) -> None:
        """The solutions met on the way to the optimum are the first candidates."""
        pool = self._solved
        if pool.cost is not None and pool.solution is not None and self._wish.distance == 1:
            self._store.add(pool.cost, pool.solution)
            if self._save():
                self._tell_all(self._news(len(self._store.shelf(self._wish)), 0, None))

    def run(self) -> None:
        """Once the optimum is proved."""
        if self._solved.cost is not None:
            (self._list_best if self._wish.distance == 1 else self._list_diverse)()
        self._complete = True

    def with_list(self, result: Result) -> Result:
        self._save()
        shelf, pool = self._store.shelf(self._wish), self.stage.pool
        if not shelf or result.solution is None or shelf[0].cost != result.cost:
            return replace(result, complete=result.status is Status.INFEASIBLE)
        proved = 0
        if result.status is Status.OPTIMAL:
            lower = max(pool.lower if isinstance(pool, ListingPool) else 0, self._solved.lower)
            proved = shelf.up_to(lower) if self._wish.distance == 1 else len(shelf)
        complete = self._complete or proved == self._wish.most
        self._tell_all(self._news(len(shelf), proved, None if complete else self._bound()))
        return replace(
            result,
            reason=Reason.PROVED if complete else result.reason,
            solution=shelf[0].solution,
            solutions=shelf,
            proved_ranks=proved,
            complete=complete,
        )

    def close(self) -> None:
        self._store.close()

    def _opened(self) -> Store:
        problem, folder = self._solved.problem, self._folder
        if folder:
            try:
                known = folder.exists()
                store = Store(problem, folder)
            except OSError as error:
                self._steering.warn(
                    "pool", f"cannot use {folder} ({error.strerror}); the list is not saved"
                )
            else:
                if known and not store.whole:
                    self._steering.warn(
                        "pool", f"{folder / FILE} is damaged; what is lost is sought again"
                    )
                    self._drop_searches()
                return store
        self._folder = None
        return Store(problem, None)

    def _drop_searches(self) -> None:
        for each in self._folder.glob("search*") if self._folder else ():
            shutil.rmtree(each, ignore_errors=True)

    def _list_best(self) -> None:
        self.note_best()
        pool = ListingPool(self._solved, self._wish, self._store)

        def tell() -> list[Event]:
            return self._news(min(pool.found, pool.most or pool.found), pool.ranks, self._bound())

        self.stage = Listing(pool, self._options, self._steering, self.stage, self._save, tell)
        self.stage.run(self._folder and self._folder / "search")

    def _list_diverse(self) -> None:
        solved, wish, store = self._solved, self._wish, self._store
        assert solved.cost is not None and solved.solution is not None
        if not store:
            store.add(solved.cost, solved.solution)
        ceiling = wish.ceiling(solved.cost, solved.ceiling)
        while True:
            last, found = max(store.costs()), len(store.shelf(wish))
            self._save()
            self._tell_all(self._news(found, found, last))
            if found == wish.most or found < len(store) or wish.distance > len(solved.solution):
                return
            self._steering.obey()
            pool = Pool(away_from(solved.problem, store.assignments(), wish.distance), ceiling)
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
