"""Closing one pool: its checkpoint, presolve, and solver threads."""

from functools import partial
from pathlib import Path

import numpy as np

from hslub.network.postsolve import Model, back
from hslub.network.presolve import Presolve
from hslub.network.presolve.clusters import cluster_sums
from hslub.network.translate import translate
from hslub.parallel.hosts import Host, host_for
from hslub.parallel.hosts.system import return_free_memory
from hslub.parallel.pool import Contradiction, Pool
from hslub.parallel.supervisor import Plan, Supervisor
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted
from hslub.solving.ablation import left_out
from hslub.solving.checkpoint import Checkpoint, Saved
from hslub.solving.checkpoint.files import unusable
from hslub.solving.events import BoundWithdrawn, Event, Message, Progress
from hslub.solving.options import Options
from hslub.solving.pool_events import new_events
from hslub.solving.portfolio import plan, probe_of, thread_names, worth_probing
from hslub.solving.result import Reason
from hslub.solving.steering import POLL_SECONDS, Ended, Steering
from hslub.solving.technique_stats import TechniqueTracker

_PROBE_POLL_SECONDS = 0.002
_PROGRESS_SECONDS = 0.5
_STEP_SECONDS = 1.0
_TIDY_SECONDS = 10.0


class Stage:
    """A solve has one for its optimum, and more if it is to list other solutions.

    A later one tells nothing of its own pool's bounds, and carries on the figures of the last.
    """

    def __init__(
        self, pool: Pool, options: Options, steering: Steering, last: "Stage | None" = None
    ) -> None:
        self.pool, self._options, self._steering, self._first = pool, options, steering, not last
        self.threads: Supervisor = self._new_supervisor()
        self._tracker: TechniqueTracker = last._tracker if last else TechniqueTracker(pool)
        self._progressed: float = last._progressed if last else 0.0
        if last:
            self.threads.stats, self.threads.seconds = last.threads.stats, last.threads.seconds
        self._host: Host | None = None
        self._checkpoint: Checkpoint | None = None
        self._stood: tuple[int | None, ...] = ()
        self._announced = self._tidied = self._stood_since = steering.elapsed
        self._next_step = steering.elapsed + _STEP_SECONDS

    def run(self, folder: Path | None) -> None:
        """Returns once the pool is closed. However it ends, what was found is saved and told."""
        try:
            try:
                self._begin(folder)
                self._search()
                self._require_known_end()
            except Contradiction:
                self.pool.lower = 0
                raise
            finally:
                if self._host:
                    self._host.close()
                    self._host = None
                if self._checkpoint:
                    self._checkpoint.threads(self.threads.stats)
                self._announce(last=True)
        finally:
            if self._checkpoint:
                self._checkpoint.close()
                self._checkpoint = None

    def report_progress(self) -> None:
        self._progressed, threads = self._steering.elapsed, self.threads
        techniques = self._tracker.figures(threads.seconds)
        self._steering.emit(Progress(self._progressed, tuple(threads.stats), techniques))

    def _begin(self, folder: Path | None) -> None:
        pool = self.pool
        saved = self._restore(folder) if folder else Saved()
        if self._options.scheduler and self._first:  # so that a wrong address is found out at once
            self._host = self._new_host()
        if saved.model:
            pool.adopt(saved.model, saved.structure, saved.incumbent, saved.serial)
            pool.searches = {search.name: search for search in saved.searches}
            network = saved.model.network
            if (constant := min(network.constant, network.top)) > pool.lower:
                pool.prove(constant, "resume", "checkpoint")
            self._say("resume", f"resumed with {len(saved.structure):,} cores and merged functions")
        elif not pool.closed:
            self._presolve()

    def _restore(self, folder: Path) -> Saved:
        pool, warn = self.pool, self._steering.warn
        try:
            preset, on_trouble = self._options.preset, partial(warn, "pool")
            self._checkpoint = Checkpoint(
                folder, pool.problem, preset, on_trouble, exact=pool.exact
            )
            saved = self._checkpoint.restore(pool.cutoff, pool.cost)
        except BaseException as error:
            if self._checkpoint:
                self._checkpoint.close()
            self._checkpoint = None
            if not isinstance(error, OSError):
                raise
            if self._first:
                raise unusable(folder, error) from None
            warn("pool", f"cannot use {folder} ({error.strerror}); this search goes on unsaved")
            return Saved()
        pool.on_fact = self._checkpoint.fact
        if saved.solution is not None:
            pool.offer(saved.solution, "resume", "checkpoint")
        if saved.lower:
            pool.prove(saved.lower, "resume", "checkpoint")
        self.threads.carry_on(saved.threads if self._first else {})
        self._announce()
        if saved.doubted > pool.lower and self._first:
            units, now = pool.problem.units, self._steering.elapsed
            doubted = units.value(saved.doubted)
            self._say(
                "resume", f"the bound {doubted} may rest on floating point, so it is not used"
            )
            self._steering.emit(BoundWithdrawn(now, *units.bounds(pool.lower, pool.cost)))
        return saved

    def _require_known_end(self) -> None:
        """Beyond such a problem's `top`, its file may have further solutions."""
        problem = self.pool.problem
        if problem.unbounded and self.pool.cutoff == problem.top and problem.top is not None:
            name, ceiling = quoted(problem.unbounded), problem.units.value(problem.top)
            cause = f"no {'' if self._first else 'further '}solution is better than {ceiling}"
            raise InputError(f"{cause}, so none bounds {name}: give it bounds", problem.name)

    def _reduced(self) -> Model:
        whole = translate(self.pool.problem, self.pool.cutoff, self._tick, self._step)
        presolve = self._presolver(whole)
        if self._options.preset == "paper":
            presolve.propagate()
        else:
            presolve.run(left_out())
        return Model(presolve.network, presolve.steps, whole.variables, self.pool.cutoff)

    def _presolver(self, whole: Model) -> Presolve:
        offer = self.pool.offer
        return Presolve(
            whole, lambda v: offer(v.tolist(), "presolve", "diffusion"), self._tick, self._step
        )

    def _presolve(self) -> None:
        pool, model = self.pool, self._reduced()
        network, paper = model.network, self._options.preset == "paper"
        cost = None
        if network.empty and not network.hopeless:
            last = back(model.steps, np.zeros(0, np.int64))
            cost = pool.offer(last.tolist(), "presolve", "presolve")
        pool.adopt(model, [], None)
        pool.prove(min(network.constant, network.top), "presolve", "presolve")
        if network.empty and not pool.closed:
            self._run_out(cost)
        if pool.closed:
            return
        values = f"{network.size:,} variables with {len(network.unary):,} values"
        if integers := len(network.integers.low):
            values = f"{integers:,} integers" + f" and {values}" * bool(network.size)
        self._say("presolve", f"presolve left {values}")
        sums = (
            list(cluster_sums(network, pool.next_serial(), self._tick))
            if paper and network.all_listed
            else []
        )
        if self._checkpoint:
            self._checkpoint.model(model)
        for fact in sums:
            pool.submit(fact, "presolve")

    def _run_out(self, cost: int | None) -> None:
        """Presolve left one assignment, of this cost, and the pool is still open."""
        raise Contradiction("presolve gave a solution that does not pass the check")

    def _plan(self) -> Plan:
        assert self.pool.model
        return plan(self._options, self.pool.model.network)

    def _search(self) -> None:
        if self.pool.closed:
            return
        self._obey()
        assert self.pool.model
        whole = self._plan()
        if not self._options.in_process:
            self._probe(probe_of(whole, self.pool.model.network))
            if self.pool.closed:
                return
        self._host = self._host or self._new_host()
        self.threads.start(self._host, whole)
        self._steering.enter("solving")
        while not self.pool.closed:
            self._tick()
            self.threads.relay(POLL_SECONDS)
            self.threads.check()

    def _probe(self, quick: Plan | None) -> None:
        """Give the techniques that need no library a moment, before any process is started."""
        from hslub.parallel.hosts.threads import ThreadHost

        if not quick:
            return
        later, self._host, began = self._host, ThreadHost(), self._steering.elapsed
        try:
            self.threads.start(self._host, quick)
            while not (self.pool.closed or self.threads.idle) and worth_probing(
                self.pool, self._steering.elapsed - began, self._first
            ):
                self._tick()
                self.threads.relay(_PROBE_POLL_SECONDS)
        finally:
            self._host.close()
            self._host = later

    def _new_supervisor(self) -> Supervisor:
        steering = self._steering
        return Supervisor(thread_names(self._options), self.pool, steering.warn, steering.say)

    def _new_host(self) -> Host:
        options, insecure = self._options, self._options.insecure_scheduler
        return host_for(options.scheduler, options.in_process, self._tick, insecure=insecure)

    def _tick(self) -> None:
        """Called often, by presolve too: announce the news, then obey commands and limits."""
        now = self._steering.elapsed
        if now - self._announced >= POLL_SECONDS:
            self._announce()
        if now - self._progressed >= _PROGRESS_SECONDS:
            self.report_progress()
        if now - self._tidied >= _TIDY_SECONDS:
            self._tidied = now
            return_free_memory()  # checking a long solution leaves much
            if self._checkpoint:
                self._checkpoint.threads(self.threads.stats)
        self._obey()

    def _step(self, doing: str) -> None:
        """Say how building and presolve are getting on, once they take long enough to wonder."""
        if self._steering.elapsed >= self._next_step:
            self._next_step = self._steering.elapsed + _STEP_SECONDS
            self._say("presolve", doing)

    def _obey(self) -> None:
        self._steering.obey(self._on_pause)
        if isinstance(patience := self._options.stall, float):
            now, standing = self._steering.elapsed, self._standing()
            if standing != self._stood:
                self._stood, self._stood_since = standing, now
            elif now - self._stood_since >= patience:
                raise Ended(Reason.STALL)

    def _standing(self) -> tuple[int | None, ...]:
        """What must change for the solve not to count as stalled."""
        return self.pool.lower, self.pool.cutoff

    def _on_pause(self, paused: bool) -> None:
        if self._host:
            self._host.pause(paused)
        self._announce()

    def _announce(self, last: bool = False) -> None:
        """Nothing is shown before it is on disk."""
        self._tracker.note(self._steering.elapsed)
        for event in self._save(last):
            self._steering.emit(event)
        self._announced = self._steering.elapsed

    def _save(self, last: bool) -> list[Event]:
        events = new_events(self.pool, self._checkpoint, self._steering.elapsed)
        if self._checkpoint:
            self._checkpoint.flush(self.pool, last)
        return [event for event in events if self._first or isinstance(event, Message)]

    def _say(self, thread: str, text: str) -> None:
        if self._first:
            self._steering.say(thread, text)
